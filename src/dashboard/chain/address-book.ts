import { type Provider, rpc } from "../../mocks/rpc";
import { shortAddress } from "../../protocol/short-address";
import { Names } from "../../replay/names";
import type { ProjectPaths } from "../../sources/project-sources";

/** What to call each address. They are all in lower case here. */
export class AddressBook {
  /** The node's own, in the order in which it prints them. */
  own: string[] = [];
  private readonly contracts = new Map<string, string>();

  constructor(
    private readonly project: ProjectPaths,
    private readonly chain: Provider,
  ) {}

  /** For a chain that has started or gone back: other code may now stand where a contract did. */
  async reload(): Promise<void> {
    this.own = (await rpc<string[]>(this.chain, "eth_accounts")).map((address) => address.toLowerCase());
    for (const address of [...this.contracts.keys()]) await this.lookUp(address);
  }

  async meet(address: string): Promise<void> {
    if (!this.contracts.has(address) && !this.own.includes(address)) await this.lookUp(address);
  }

  /** `Token`, `Token 0x5FbD…0aa3` if there are several, `Account #1`, or else `0x7099…79C8`. */
  nameOf(address: string): string {
    const contract = this.contracts.get(address);
    if (contract !== undefined) return this.hasNamesake(address) ? `${contract} ${shortAddress(address)}` : contract;
    const index = this.own.indexOf(address);
    return index === -1 ? shortAddress(address) : `Account #${index}`;
  }

  /** Whether another contract has the name of the one at this address. */
  hasNamesake(address: string): boolean {
    const name = this.contracts.get(address);
    for (const [other, otherName] of this.contracts) if (otherName === name && other !== address) return true;
    return false;
  }

  /** The accounts that have this name, in lower case. */
  named(name: string): string[] {
    const contracts = [...this.contracts].filter(([, each]) => each.toLowerCase() === name).map(([address]) => address);
    return [...contracts, ...this.own.filter((_, index) => name === `account #${index}`)];
  }

  private async lookUp(address: string): Promise<void> {
    const contract = await new Names(this.project, this.chain).behind(address);
    if (contract === undefined) this.contracts.delete(address);
    else this.contracts.set(address, contract.name);
  }
}
