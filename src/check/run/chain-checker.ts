import type { BlockReplay } from "../../replay/evm/block-replay";
import type { Chain } from "../../replay/evm/chain";
import type { ProjectSources } from "../../sources/project-sources";
import type { BlockLog } from "../engines/calls/block-log";
import type { Collector } from "../model/collector";
import type { Genesis } from "../model/test-end";
import { RULES } from "../rules";
import { type ChainCheck, chainCheckOf, checkBlock } from "./check-block";
import type { Exploration } from "./exploration";

/** Checks the blocks of one chain, and under `--explore` keeps them for the calls that are made up later. */
export class ChainChecker {
  private readonly check: ChainCheck;
  private readonly blockLog?: BlockLog;

  /** @param genesis For a chain that cannot be asked for it. */
  constructor(
    chain: Chain,
    sources: ProjectSources,
    collector: Collector,
    exploration?: Exploration,
    genesis?: Genesis,
  ) {
    const plain = chainCheckOf(RULES, sources, collector);
    this.check = { ...plain, explorer: exploration?.on(plain.memory), isExploring: exploration !== undefined };
    this.blockLog = exploration?.blockLogOf(chain, genesis);
  }

  /** @param isLastTry As `checkBlock` has it. */
  async mined(replay: BlockReplay, isLastTry = true): Promise<void> {
    await checkBlock(replay, this.check, isLastTry);
    if (replay.isFaithful || isLastTry) await this.blockLog?.note(replay);
  }

  /** @param last The height of the last block that is left, or −1 after a reset. */
  rewound(last: number): void {
    this.check.memory.forgetAfter(last);
    this.blockLog?.rewind(last);
  }
}
