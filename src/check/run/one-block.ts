import { blockAt } from "../../mocks/blocks/mined";
import type { Provider } from "../../mocks/rpc";
import { BlockReplay } from "../../replay/evm/block-replay";
import { Chain } from "../../replay/evm/chain";
import type { ProjectSources } from "../../sources/project-sources";
import type { Rule } from "../engines/calls/hook";
import { Collector } from "../model/collector";
import type { Finding } from "../model/finding";
import type { NotChecked } from "../model/results";
import { RULES } from "../rules";
import { rankedFindings } from "../severity/ranking";
import { chainCheckOf, checkBlock } from "./check-block";

/** The rules that judge a transaction as it is, and need to know no earlier one. */
export const RULES_OF_ONE_BLOCK = RULES.filter(({ transaction }) => transaction && !transaction.remember);

/** Applies one rule to a block that has been mined, apart from any run of the checker. */
export async function checkOneBlock(
  provider: Provider,
  sources: ProjectSources,
  number: number,
  rule: Rule,
): Promise<{ findings: Finding[]; notChecked: NotChecked[] }> {
  const collector = new Collector();
  const replay = new BlockReplay(new Chain(provider), await blockAt(provider, number));
  const { check, checkStrictly = check } = rule.transaction!;
  const strict = { ...rule, transaction: { check: checkStrictly } };
  await checkBlock(replay, { ...chainCheckOf([strict], sources, collector), isExploring: true });
  const findings = rankedFindings(collector.results).flat();
  return {
    findings: findings.filter(({ review }) => !review),
    notChecked: Object.values(collector.results.notChecked),
  };
}
