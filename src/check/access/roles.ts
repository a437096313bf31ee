import { selectorIn } from "../../sources/function-name";
import { toAddress } from "../../replay/evm/machine";
import { MarkedBytes } from "../../replay/evm/marked-bytes";
import { slotKey } from "../../replay/evm/state";
import type { Grant } from "../../replay/recording/recording";
import type { Scene } from "../scene";
import { fheCallOf } from "../../replay/site";
import { decodeWords, interfaceOf, type NamedWord } from "./abi-names";
import { grantOperand, type NamedValue } from "./values";

export const SENDER = "sender";

/** Names the accounts of one transaction by the part that they play in it, and never by their address. */
export class Roles {
  private arguments?: NamedWord[];

  constructor(private readonly scene: Scene) {}

  /**
   * One account often plays several parts, as an owner who mints to himself does. The source's own words then decide.
   * @param grant Absent for one in an earlier transaction.
   */
  async of(account: string, { address: holder, name }: NamedValue, grant?: Grant): Promise<string> {
    const { transaction } = this.scene;
    if (account === holder) return this.contractAt(account);
    const isSender = account === transaction.from.toLowerCase();
    const written = grant && grantOperand(grant, 1)?.replace(/^(?:address|payable)\((.*)\)$/, "$1");
    const isContract = this.scene.contractsAt(account).length > 0;
    if (grant && fheCallOf(grant)?.operands[1]?.isStored && !isContract) return `\`${written}\``;
    if (isSender && (written === undefined || /^(msg\.sender|_msgSender\(\))$/.test(written))) return SENDER;

    const given = this.argumentsHolding(account);
    const named = given.find((each) => each === written) ?? given.find((each) => name.includes(`[${each}]`));
    if (named !== undefined) return `\`${named}\``;
    if (isSender) return SENDER;
    if (given.length > 0) return `\`${given[0]}\``;
    if (isContract) return this.contractAt(account);
    const variable = await this.variableHolding(account, grant?.place.address ?? holder);
    if (variable !== undefined) return `\`${variable}\``;
    return (await this.namedByCode(account)) ?? (written === undefined ? "others" : `\`${written}\``);
  }

  async contractAt(address: string): Promise<string> {
    const ran = this.scene.contractsAt(address).findLast(({ isLibrary }) => !isLibrary);
    return ran?.name ?? (await this.namedByCode(address)) ?? "a contract with no source";
  }

  private async namedByCode(address: string): Promise<string | undefined> {
    const [name] = (await this.scene.nameAny(address)).split(" ");
    return name.startsWith("0x") ? undefined : name;
  }

  private argumentsHolding(account: string): string[] {
    this.arguments ??= this.decodeArguments();
    return this.arguments
      .filter(({ type, word }) => type === "address" && word === BigInt(account))
      .map(({ name }) => name || "#1");
  }

  private decodeArguments(): NamedWord[] {
    const { transaction, contractsAt, created } = this.scene;
    const { to, input } = transaction;
    if (!to)
      return created
        ? decodeWords(interfaceOf(created.contract).deploy.inputs, `0x${input.slice(2 + 2 * created.size)}`)
        : [];
    const selector = selectorIn(transaction);
    const contract = contractsAt(to.toLowerCase()).find(({ signatures }) => signatures.has(selector));
    return decodeWords(
      (contract && interfaceOf(contract).getFunction(`0x${selector}`)?.inputs) ?? [],
      `0x${input.slice(10)}`,
    );
  }

  private async variableHolding(account: string, address: string): Promise<string | undefined> {
    const { recorder, contractsAt, sources } = this.scene;
    const { state } = recorder.machine;
    const code = await state.code(address);
    const immutables = sources.recognise(code)?.immutables ?? [];
    for (const { id, name, slot, shift } of contractsAt(address).flatMap(({ addressVariables }) => addressVariables)) {
      const offset = immutables.find(({ variable }) => variable === id)?.offset;
      if (slot === undefined && offset === undefined) continue;
      const word =
        slot === undefined ? MarkedBytes.fromHex(code).word(offset!) : await state.load(slotKey(address, BigInt(slot)));
      if (toAddress(word >> BigInt(shift)) === account) return name;
    }
    return undefined;
  }
}
