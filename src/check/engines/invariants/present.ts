import { blockAt } from "../../../mocks/blocks/mined";
import { indexOf } from "../../../mocks/events/chain-index";
import { type Provider, quantity, rpc } from "../../../mocks/rpc";
import { Chain } from "../../../replay/evm/chain";
import { delegateIn } from "../../../replay/evm/delegations";
import type { ProjectSources } from "../../../sources/project-sources";
import { MOCK_PLACES } from "../calls/block-log";
import { emptyBlock, type StartingPoint } from "../calls/starting-points";
import type { FixedActors } from "../calls/world/actors";
import { Branches } from "../calls/world/branches";
import { LiveState } from "../calls/world/live-state";
import { OfflineChain } from "../calls/world/offline-chain";
import type { Tracer } from "../calls/world/tracer";
import { World } from "../calls/world/world";
import type { WorldState } from "../calls/world/world-state";
import { type Mined, minedOn, traceOf } from "./chain-history";

/** A running chain, as it is at one moment. */
export class Present {
  constructor(
    readonly point: StartingPoint,
    readonly history: Mined[],
    /** Runs one of those again where it was mined. Gives nothing if it reverted, or cannot be run. */
    readonly traceOf: (mined: Mined) => Promise<Tracer | undefined>,
    readonly branches: Branches,
    private readonly state: WorldState,
    private readonly chain?: Chain,
  ) {}

  static async of(provider: Provider, sources: ProjectSources): Promise<Present> {
    const index = await indexOf(provider);
    const chain = new Chain(provider);
    const head = await blockAt(provider, "latest");
    // A test may have moved the clock and mined nothing since.
    const { timestamp: next } = await blockAt(provider, "pending");
    const time = Math.max(Number(head.timestamp), Number(next) - 1);
    const genesis = {
      chainId: await chain.id(),
      features: { osaka: await chain.has("osaka"), unlimitedCode: await chain.has("unlimitedCode") },
      accounts: (await rpc<string[]>(provider, "eth_accounts")).map((account) => account.toLowerCase()),
      codes: new Map(),
      storage: new Map(),
    };
    const blocks = [emptyBlock({ ...head, timestamp: quantity(time) })];
    const point: StartingPoint = { start: { kind: "present", time }, genesis, blocks, tests: [] };
    const state = new LiveState(provider, Number(head.number), index);
    const branches = new Branches(sources);
    return new Present(
      point,
      await minedOn(provider, index),
      (mined) => traceOf(mined, chain, branches),
      branches,
      state,
      chain,
    );
  }

  /** The chain's own accounts. */
  get signers(): string[] {
    return this.point.genesis.accounts;
  }

  /** All worlds of one moment share a state, so only the latest can make calls. */
  async world(actors: FixedActors): Promise<World> {
    const world = new World(this.state, new OfflineChain(this.point.genesis, this.chain), this.branches, actors);
    await world.goTo(this.point.blocks);
    return world;
  }

  async contractsAmong(addresses: Iterable<string>): Promise<string[]> {
    const contracts: string[] = [];
    for (const address of new Set(addresses)) {
      const code = MOCK_PLACES.has(address) ? "0x" : await this.state.code(address);
      if (code !== "0x" && !this.signers.includes(address) && delegateIn(code) === undefined) contracts.push(address);
    }
    return contracts;
  }
}
