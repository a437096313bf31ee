import { labels } from "../../check/facts/actors";
import { byText } from "../../protocol/text";
import { reasonFor } from "../../replay/evm/not-replayed";
import { selectorOf } from "../../replay/recording/task-manager";
import { type CompiledContract, definitionsOf } from "../../sources/compiled-code";
import type { Position } from "../../sources/source-map";
import type { Subjects } from "../invariants/subjects";
import { isDeployment, type TestResult, titleOf, VM } from "../trace";
import { genesisOf } from "./genesis";
import { isolateAbove } from "./inline-config";
import { INSTALLED } from "./installed";
import { type Following, type Snapshot, TestChain } from "./test-chain";
import { TestMachine, TraceEnded } from "./test-machine";

const ETCH = selectorOf("etch(address,bytes)");
const OTHER_MOCKS = "the task manager is not this package's mock. Point the remappings at it, as docs/foundry.md shows";

/** The tests of one contract. Its deployment and its `setUp` are run once for all of them. */
export class Suite {
  private chain?: TestChain;
  private contract?: CompiledContract;
  /** The state after `setUp`, or why there is none. */
  private start?: Snapshot | string;
  private isSetUpWhole = true;

  constructor(
    readonly name: string,
    private readonly following: Following,
    private readonly invariants?: Subjects,
  ) {}

  /** Tells whether all of the test and its `setUp` has been checked. */
  async follow(result: TestResult): Promise<boolean> {
    const { collector } = this.following;
    const { traces, status } = result;
    const title = titleOf(result);
    const deployments = traces.filter(([kind]) => kind === "Deployment").length;
    const shared = deployments + Number(traces[deployments]?.[0] === "Setup");

    const accounts = accountsIn(result);
    this.start ??= await this.setUp(traces.slice(0, shared), deployments, accounts);

    const { chain, start } = this;
    collector.startTest(title);
    if (typeof start === "string") {
      collector.addNotChecked(`The tests of ${title.split(".")[0]}`, `before they began, ${start}`);
      return false;
    }
    const definition = this.contract && definitionsOf(this.contract).find(({ name }) => title.endsWith(`.${name}`));
    const { genesis } = chain!.offline;
    genesis.accounts = [...new Set([...genesis.accounts, ...accounts])];
    const reason = await this.followAll(traces.slice(shared), status === "Failure", definition);
    if (reason !== undefined) collector.addNotChecked(title, reason);
    const isWhole = reason === undefined && !chain!.hasMissed;
    await this.invariants?.noteTest(chain!, result, isWhole && status === "Success");
    await chain!.goBackTo(start);
    chain!.hasMissed = false;
    // A test whose constructor or `setUp` has failed never began.
    return isWhole && this.isSetUpWhole && (traces.length > shared || status === "Success");
  }

  async end(): Promise<void> {
    await this.chain?.end();
    this.following.collector.endTest();
  }

  /** @param deployments How many of these calls deploy libraries and then the test contract. */
  private async setUp(
    traces: TestResult["traces"],
    deployments: number,
    accounts: string[],
  ): Promise<Snapshot | string> {
    const { following, invariants } = this;
    const { config, collector, exploration } = following;
    const deployment = traces[deployments - 1]?.[1].arena[0].trace;
    if (deployment === undefined) return "forge gave no trace";
    const { address: testContract } = deployment;
    this.contract = following.sources.recognise(deployment.data, "creation")?.contract;
    const title = titleOf({ suite: this.name, signature: "setUp" });
    labels.set(testContract, "the test contract");
    const genesis = genesisOf(config, accounts);
    const chain = (this.chain = new TestChain(following, genesis, testContract));
    collector.startTest(title);
    const reason = await this.followAll(traces, false);
    if (reason !== undefined) return reason;
    // Made-up calls are signed for this one.
    genesis.chainId = chain.cheats.chainId;
    await exploration?.finishTrials();
    this.isSetUpWhole = !chain.hasMissed;
    await invariants?.noteSetUp(chain, title, this.isolates(), this.contract);
    chain.testers.ghosts.clear();
    return chain.snapshot();
  }

  private isolates(test?: Position): boolean {
    return isolateAbove(test) ?? isolateAbove(this.contract?.declarations[0]) ?? this.following.config.isolate;
  }

  /** Gives the reason if they could not be followed to their end. */
  private async followAll(
    traces: TestResult["traces"],
    hasFailed: boolean,
    test?: Position,
  ): Promise<string | undefined> {
    const chain = this.chain!;
    const isolates = this.isolates(test);
    try {
      for (const [kind, { arena }] of traces) {
        const { chainId } = chain.cheats;
        await new TestMachine(chain, arena, isolates).follow();
        // Forge keeps a new id only from `setUp`.
        if (kind !== "Setup") chain.cheats.chainId = chainId;
      }
      await chain.mineChanges();
      return chain.hasOtherMocks ? OTHER_MOCKS : undefined;
    } catch (error) {
      return hasFailed && error instanceof TraceEnded ? undefined : reasonFor(error);
    }
  }
}

/** The accounts that a test has given a name, as `makeAddr` does. The report then goes by those names. */
function accountsIn({ labeled_addresses: named = {}, traces }: TestResult): string[] {
  const calls = traces.flatMap(([, { arena }]) => arena.map(({ trace }) => trace));
  const contracts = new Set(
    calls.flatMap((call) =>
      isDeployment(call)
        ? call.address
        : call.address === VM && call.data.startsWith(ETCH)
          ? `0x${call.data.slice(34, 74)}`
          : [],
    ),
  );
  const accounts = Object.entries(named)
    .filter(([address]) => !contracts.has(address) && !INSTALLED.has(address) && address !== VM)
    .sort(([, a], [, b]) => byText(a, b));
  for (const [address, label] of accounts) if (!labels.has(address) && label.trim() !== "") labels.set(address, label);
  return accounts.map(([address]) => address);
}
