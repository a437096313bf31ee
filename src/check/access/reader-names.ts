import type { Grant } from "../../replay/recording/recording";
import { argumentsHolding, variableHolding } from "../../replay/roles";
import { fheCallOf } from "../../replay/site";
import type { Facts } from "../facts/facts";
import { grantOperand, type NamedValue } from "./values";

export const SENDER = "sender";

/** Names the accounts of one transaction by the part that they play in it, and never by their address. */
export class ReaderNames {
  constructor(private readonly facts: Facts) {}

  /**
   * One account often plays several parts, as an owner who mints to himself does. The source's own words then decide.
   * @param grant Absent for one in an earlier transaction.
   */
  async of(account: string, { address: holder, name }: NamedValue, grant?: Grant): Promise<string> {
    const { transaction, contractsAt, sources, recorder } = this.facts;
    if (account === holder) return this.contractAt(account);
    const isSender = account === transaction.from.toLowerCase();
    const written = grant && grantOperand(grant, 1)?.replace(/^(?:address|payable)\((.*)\)$/, "$1");
    const isContract = contractsAt(account).length > 0;
    if (grant && fheCallOf(grant)?.operands[1]?.isStored && !isContract) return `\`${written}\``;
    if (isSender && (written === undefined || /^(msg\.sender|_msgSender\(\))$/.test(written))) return SENDER;

    const given = argumentsHolding(account, transaction, contractsAt(transaction.to?.toLowerCase() ?? ""), sources);
    const named = given.find((each) => each === written) ?? given.find((each) => name.includes(`[${each}]`));
    if (named !== undefined) return `\`${named}\``;
    if (isSender) return SENDER;
    if (given.length > 0) return `\`${given[0]}\``;
    if (isContract) return this.contractAt(account);
    const granter = grant?.place.address ?? holder;
    const variable = await variableHolding(account, granter, contractsAt(granter), recorder.machine.state, sources);
    if (variable !== undefined) return `\`${variable}\``;
    return (await this.namedByCode(account)) ?? (written === undefined ? "others" : `\`${written}\``);
  }

  async contractAt(address: string): Promise<string> {
    const ran = this.facts.contractsAt(address).findLast(({ isLibrary }) => !isLibrary);
    return ran?.name ?? (await this.namedByCode(address)) ?? "a contract with no source";
  }

  private async namedByCode(address: string): Promise<string | undefined> {
    const [name] = (await this.facts.nameAny(address)).split(" ");
    return name.startsWith("0x") ? undefined : name;
  }
}
