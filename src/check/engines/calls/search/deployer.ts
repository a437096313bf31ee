import type { CompiledCode, CompiledContract } from "../../../../sources/compiled-code";
import { type Call, mapLeaves, wordLeaf } from "../../../facts/abi/calls";
import { constructorOf, type ContractFunction, functionsOf, PROXY } from "../../../facts/abi/functions";
import type { Shape } from "../../../facts/abi/shapes";
import type { Execution } from "../world/execution";
import type { World } from "../world/world";
import { resemblance } from "./resemblance";
import type { Search } from "./search";

/** How far the contracts go that one needs to have been deployed before it. */
const DEEPEST_NEED = 2;

/** How well some contracts would serve one that is to be deployed beside them. */
export function suitability(contract: CompiledContract, others: CompiledContract[]): number {
  const needs = addressShapes(constructorOf(contract).shapes).map((shape) =>
    Math.max(0, ...others.map((other) => resemblance(shape, other))),
  );
  const called = contract.declarations.flatMap(({ source }) =>
    source.outline.externalCalls.flatMap(({ selector }) => selector ?? []),
  );
  const served = called.filter((selector) => others.some(({ signatures }) => signatures.has(selector)));
  return needs.reduce((sum, need) => sum + Math.min(need, 1), served.length / (called.length + 1));
}

/** Deploys a contract that no test does, with the libraries and contracts that it seems to need. */
export class Deployer {
  constructor(
    private readonly world: World,
    private readonly search: Search,
    private readonly codes: CompiledCode[],
  ) {}

  /** Gives the try that came furthest. */
  async deploy(code: CompiledCode, level = 0): Promise<Execution | undefined> {
    const { world, search } = this;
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

    const call = search.generator.call(constructorOf(contract), undefined, from);
    const sent = await search.retrier.attempt({
      ...this.ownedBy(call),
      code: code.linked((name) => libraries.get(name)!),
    });
    // Left to itself, the first stranger would own it.
    return sent?.ok && initializer ? this.initialized(sent, initializer) : sent;
  }

  /** Gives the deployment of a proxy, if the contract can be initialised only behind one, as an upgradeable one can. */
  private async initialized(deployment: Execution, initializer: ContractFunction): Promise<Execution> {
    const { world } = this;
    const { retrier, generator } = this.search;
    const { from } = deployment.call!;
    const initializes = async ({ trace }: Execution): Promise<boolean> =>
      (await retrier.attempt(this.ownedBy(generator.call(initializer, trace.created.at(-1), from))))?.ok === true;
    if (await initializes(deployment)) return deployment;

    const { depth } = world;
    const code = cloneOf(deployment.trace.created.at(-1)!);
    const proxy = await retrier.attempt({ ...generator.call(PROXY, undefined, from), code });
    if (proxy?.ok && (await initializes(proxy))) return proxy;
    world.backTo(depth);
    return deployment;
  }

  private async provide(shape: Shape, needer: CompiledContract, level: number): Promise<void> {
    const isMeant = (contract: CompiledContract): boolean =>
      contract !== needer && !contract.isLibrary && resemblance(shape, contract) > 0;
    if (this.world.contracts.targets.some(({ contract }) => isMeant(contract))) return;
    const [code] = this.codes
      .filter(({ contract }) => isMeant(contract))
      .sort((a, b) => resemblance(shape, b.contract) - resemblance(shape, a.contract));
    if (code !== undefined) await this.deploy(code, level + 1);
  }

  /** With the deployer for each address that was left zero, as nobody would deploy it so. */
  private ownedBy(call: Call): Call {
    return mapLeaves(call, (leaf) =>
      leaf.kind === "word" && leaf.shape.type === "address" && leaf.word === 0n
        ? wordLeaf(leaf.shape, BigInt(call.from))
        : leaf,
    );
  }
}

function addressShapes(shapes: Shape[]): Shape[] {
  return shapes.flatMap((shape) => (shape.type === "address" ? shape : addressShapes(shape.parts)));
}

/** The creation code of an ERC-1167 proxy. */
function cloneOf(address: string): string {
  return `3d602d80600a3d3981f3363d3d373d3d3d363d73${address.slice(2)}5af43d82803e903d91602b57fd5bf3`;
}
