import { formatFinding, formatNotChecked } from "../../../check/report/terminal";
import { checkOneBlock, RULES_OF_ONE_BLOCK } from "../../../check/run/one-block";
import { requireMined } from "../../../mocks/blocks/mining";
import { hashOf, type TransactionLike } from "../../../mocks/events/trace";
import { CofheError } from "../../../protocol/cofhe-error";
import { show } from "../../../protocol/text";
import { projectSources } from "../../../sources/project-sources";
import type { Host } from "../../host";
import { assertionError } from "../../matchers/verdict";
import { mocksProvider } from "../../networks/development-chains";

export async function expectNoFinding(host: Host, transaction: TransactionLike, id: string): Promise<void> {
  const provider = mocksProvider(host);
  const hash = hashOf(await transaction);
  const rule = RULES_OF_ONE_BLOCK.find((each) => each.id === String(id).trim().toLowerCase());
  if (rule === undefined) {
    const ids = RULES_OF_ONE_BLOCK.map((each) => each.id).join(", ");
    throw new CofheError("InvalidArguments", `${show(id)} is no rule that one transaction can show. Those are ${ids}.`);
  }
  const { status, blockNumber } = await requireMined(provider, hash);
  if (Number(status) === 0)
    throw new CofheError("InvalidArguments", `transaction ${hash} reverted, so it shows nothing.`);
  const { findings, notChecked } = await checkOneBlock(provider, projectSources(host), Number(blockNumber), rule);
  if (findings.length > 0) {
    const texts = findings.map((finding) => formatFinding({ ...finding, witness: undefined }, findings));
    throw assertionError(`expected no ${rule.id}, but found:\n${texts.join("\n")}`);
  }
  if (notChecked.length > 0)
    throw new CofheError(
      "InvalidArguments",
      `that transaction could not be checked. ${formatNotChecked(notChecked[0])}`,
    );
}
