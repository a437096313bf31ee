import { type CompiledCode, type CompiledContract, fullNameOf } from "../../../../sources/compiled-code";
import { type Call, mapLeaves, wordLeaf } from "../../../facts/abi/calls";
import { constructorOf, type ContractFunction, functionsOf, PROXY } from "../../../facts/abi/functions";
import type { Shape } from "../../../facts/abi/shapes";
import { addressShapes } from "../slicing";
import type { Execution } from "../world/execution";
import type { Caller } from "./caller";
import { meantBy } from "./resemblance";

/** How far the contracts go that one needs to have been deployed before it. */
const DEEPEST_NEED = 2;

/** Deploys a contract that no test does, with the libraries and contracts that it seems to need. */
export class Deployer {
  constructor(
    private readonly caller: Caller,
    private readonly codes: CompiledCode[],
    /** Whether to give it the plainest arguments, and not random ones. */
    private readonly isTypical: boolean,
  ) {}

  /** Gives the try that came furthest. */
  async deploy(code: CompiledCode, level = 0): Promise<Execution | undefined> {
    const { world, retrier } = this.caller;
    const { contract } = code;
    const [from] = world.actors.accounts;
    const libraries = new Map<string, string>();
    for (const name of code.libraries) {
      const library = this.codes.find((each) => each.contract.isLibrary && each.contract.name === name);
      const address = library && (await this.deploy(library, level))?.trace.created.at(-1);
      if (address === undefined) return undefined;
      libraries.set(name, address);
    }

    const initializer = functionsOf(contract).find(({ initializes }) => initializes === "first");
    const shapes = [...constructorOf(contract).shapes, ...(initializer?.shapes ?? [])];
    for (const shape of level < DEEPEST_NEED ? addressShapes(shapes) : []) await this.provide(shape, contract, level);

    const call = this.callOf(constructorOf(contract), undefined, from);
    const sent = await retrier.attempt({ ...call, code: code.linked((name) => libraries.get(name)!) });
    // Left to itself, the first stranger would own it.
    return sent?.ok && initializer ? this.initialized(sent, initializer) : sent;
  }

  /** Gives the deployment of a proxy, if the contract can be initialised only behind one, as an upgradeable one can. */
  private async initialized(deployment: Execution, initializer: ContractFunction): Promise<Execution> {
    const { world, retrier, generator } = this.caller;
    const { from } = deployment.call!;
    const initializes = async ({ trace }: Execution): Promise<boolean> =>
      (await retrier.attempt(this.callOf(initializer, trace.created.at(-1), from)))?.ok === true;
    if (await initializes(deployment)) return deployment;

    const { depth } = world;
    const code = cloneOf(deployment.trace.created.at(-1)!);
    const proxy = await retrier.attempt({ ...generator.call(PROXY, undefined, from), code });
    if (proxy?.ok && (await initializes(proxy))) return proxy;
    world.backTo(depth);
    return deployment;
  }

  private async provide(shape: Shape, needer: CompiledContract, level: number): Promise<void> {
    const meant = meantBy(
      shape,
      this.codes.map(({ contract }) => contract).filter((each) => each !== needer),
    );
    if (this.caller.world.contracts.targets.some(({ contract }) => meant.has(fullNameOf(contract)))) return;
    const code = this.codes.find(({ contract }) => meant.has(fullNameOf(contract)));
    if (code !== undefined) await this.deploy(code, level + 1);
  }

  /** With the deployer for each address that was left zero, as nobody would deploy it so. */
  private callOf(fn: ContractFunction, to: string | undefined, from: string): Call {
    const { generator } = this.caller;
    const call = this.isTypical ? generator.typical(fn, to, from) : generator.call(fn, to, from);
    return mapLeaves(call, (leaf) =>
      leaf.kind === "word" && leaf.shape.type === "address" && leaf.word === 0n
        ? wordLeaf(leaf.shape, BigInt(call.from))
        : leaf,
    );
  }
}

/** The creation code of an ERC-1167 proxy. */
function cloneOf(address: string): string {
  return `3d602d80600a3d3981f3363d3d373d3d3d363d73${address.slice(2)}5af43d82803e903d91602b57fd5bf3`;
}
