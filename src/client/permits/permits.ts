import { requireValidPermit } from "../../mocks/reading/decrypter";
import { rpc } from "../../mocks/rpc";
import { refusesRetiredCalls } from "../../mocks/install/settings";
import { CofheError } from "../../protocol/cofhe-error";
import {
  isAcp,
  issuerTypes,
  permitDomain,
  recipientTypes,
  SCOPE,
  type SignedPermit,
  signedTerms,
} from "../../protocol/permission";
import { isObject } from "../../protocol/records";
import { generateSealingKeyPair } from "../../protocol/sealing";
import { show } from "../../protocol/text";
import type { ClientConnection } from "../connection";
import { type PermitOptions, readPermitOptions } from "./options";
import { hashOf, type Permit, termsOf, toSignedPermit } from "./permit";
import { type ExportedPermit, readPermitText, writePermitText } from "./permit-text";
import { newRevoker, revoke } from "./revocation";
import { type PermitStorage, PermitStore } from "./store";

const DEFAULT_LIFETIME_SECONDS = 24 * 60 * 60;
const TIME_JUMP_SECONDS = 60 * 60;

/** One account's permits on one chain. */
export interface Permits {
  /** Signs a permit and stores it. A self permit becomes the active one. */
  create(options?: PermitOptions): Promise<Permit>;
  /** Versioned JSON with no private key, which `@cofhe/sdk` can import too. */
  export(permit: Permit): string;
  /** Checks a shared permit against the chain, signs it as its recipient and makes it the active one. */
  import(text: string | Uint8Array | object): Promise<Permit>;
  list(): Permit[];
  active(): Permit | undefined;
  select(hash: string): Permit;
  remove(hash: string): void;
  /** Withdraws a revocable ACP on chain, as its issuer. It stays in the list. */
  revoke(permit: Permit): Promise<void>;
}

export class AccountPermits implements Permits {
  private readonly store: PermitStore;
  private signing?: Promise<Permit>;
  private creating: Promise<unknown> = Promise.resolve();
  private standIn?: Permit;

  constructor(
    private readonly connection: ClientConnection,
    storage: PermitStorage,
  ) {
    this.store = new PermitStore(storage, connection);
  }

  async create(options: PermitOptions = {}): Promise<Permit> {
    return this.keep(await this.issueInTurn(options));
  }

  async revoke(permit: Permit): Promise<void> {
    this.requireThisChain(requirePermit(permit));
    await revoke(this.connection, permit);
  }

  export(permit: Permit): string {
    return writePermitText(requirePermit(permit));
  }

  async import(text: string | Uint8Array | object): Promise<Permit> {
    const exported = readPermitText(text);
    this.requireThisChain(exported);
    const holder = exported.type === "self" ? exported.issuer : exported.recipient;
    if (holder !== this.connection.account) {
      throw new CofheError(
        "WrongRecipient",
        `the permit's recipient is ${holder}, but this client's account is ${this.connection.account}. ` +
          "Import it with that account, or ask for a sharing permit that names this one.",
      );
    }
    const signed = await this.sign(exported);
    const permit = { hash: hashOf(signed), ...signed };
    await requireValidPermit(this.connection.provider, toSignedPermit(permit));
    return this.keep(permit);
  }

  list(): Permit[] {
    return this.store.read().permits;
  }

  active(): Permit | undefined {
    const { permits, active } = this.store.read();
    return permits.find(({ hash }) => hash === active);
  }

  select(hash: string): Permit {
    const permit = this.find(hash);
    this.requireUsable(permit);
    this.store.update(() => ({ active: permit.hash }));
    return permit;
  }

  remove(hash: string): void {
    const removed = this.find(hash).hash;
    this.store.update(({ permits, active }) => ({
      permits: permits.filter((permit) => permit.hash !== removed),
      active: active === removed ? undefined : active,
    }));
  }

  /** Runs `use` with the given permit, or else the active one. If there is none, it signs a self permit. */
  async withPermission<T>(given: Permit | undefined, use: (permission: SignedPermit) => Promise<T>): Promise<T> {
    const permit = given ?? this.active() ?? (await this.signAutomatic());
    this.requireUsable(permit);
    // Asked first, as another call or client may replace the automatic permit during this one.
    const isRenewable = given === undefined && this.isAutomatic(permit);
    try {
      return await use(toSignedPermit(permit));
    } catch (error) {
      const lapsed = error instanceof CofheError && ["PermissionInvalid_Expired", "RetiredCall"].includes(error.code);
      if (!lapsed || !isRenewable) throw error;
      return use(toSignedPermit(await this.signAutomatic()));
    }
  }

  /**
   * The active permit for a contract to check. One that the client signed by itself is renewed if it has expired.
   * @param wantsAcp The kind that the contract takes. For a self permit of the other kind, one of this kind stands in.
   */
  async activePermission(wantsAcp?: boolean): Promise<SignedPermit> {
    const active = this.active();
    const hasLapsed = async (permit: Permit): Promise<boolean> => permit.expiration <= (await this.chainTime());
    const isGood = active !== undefined && !(this.isAutomatic(active) && (await hasLapsed(active)));
    const permit = isGood ? active : await this.signAutomatic();
    if (wantsAcp === undefined || wantsAcp === isAcp(permit)) return toSignedPermit(permit);

    const isPlain = permit.type === "self" && permit.validatorId === 0 && (permit.scope ?? SCOPE.all) === SCOPE.all;
    if (!isPlain) {
      throw new CofheError(
        "InvalidPermit",
        `the contract takes ${wantsAcp ? "an ACP" : "a Permission"}, and the active permit, ${show(permit.name)}, ` +
          "is of the other kind. Create or select one of the right kind.",
      );
    }
    if (this.standIn?.expiration !== permit.expiration || isAcp(this.standIn) !== wantsAcp) {
      this.standIn = await this.issue({ expiration: permit.expiration }, wantsAcp);
    }
    return toSignedPermit(this.standIn);
  }

  /** Calls take turns, so that permits are kept in the order in which they were asked for. */
  private issueInTurn(options: PermitOptions): Promise<Permit> {
    const issued = this.creating.then(() => this.issue(options));
    this.creating = issued.catch(() => undefined);
    return issued;
  }

  private async issue(options: PermitOptions, asAcp?: boolean): Promise<Permit> {
    const { provider, account } = this.connection;
    const request = readPermitOptions(options, account, {
      expiration: (await this.chainTime()) + DEFAULT_LIFETIME_SECONDS,
      isAcp: asAcp ?? (await refusesRetiredCalls(provider)),
    });
    const revoker = request.revocable ? await newRevoker(this.connection, this.store) : {};
    const signed = await this.sign({ ...request, ...revoker });
    // Permits with equal terms differ in their keys, so each is a permit of its own.
    return { hash: hashOf(signed, signed.sealingPair.publicKey), ...signed };
  }

  private isAutomatic(permit: Permit): boolean {
    return permit.hash === this.store.read().automatic;
  }

  /** Calls that overlap share one signature. */
  private signAutomatic(): Promise<Permit> {
    this.signing ??= this.issueInTurn({ name: "Automatic permit" })
      .then((permit) => {
        this.store.update(({ permits, active, automatic }) => ({
          permits: [...permits.filter(({ hash }) => hash !== automatic), permit],
          // A permit that was chosen while this one was being signed stays the active one.
          active: active !== automatic && permits.some(({ hash }) => hash === active) ? active : permit.hash,
          automatic: permit.hash,
        }));
        return permit;
      })
      .finally(() => (this.signing = undefined));
    return this.signing;
  }

  /** Signs as the recipient when the issuer has signed already, and otherwise as the issuer. */
  private async sign(request: ExportedPermit): Promise<Omit<Permit, "hash">> {
    const { signer, chainId, acl } = this.connection;
    const domain = permitDomain(chainId, acl, request);
    const sealingPair = generateSealingKeyPair();
    const { name, issuerSignature } = request;
    const unsigned = { name, ...termsOf(request), chainId, acl, sealingPair };
    const sealingKey = sealingPair.publicKey;

    if (issuerSignature !== undefined) {
      const recipientSignature = await signer.signTypedData(domain, recipientTypes(request), {
        sealingKey,
        issuerSignature,
      });
      return { type: "recipient", ...unsigned, issuerSignature, recipientSignature };
    }
    const message = request.type === "self" ? { ...signedTerms(request), sealingKey } : signedTerms(request);
    const signature = await signer.signTypedData(domain, issuerTypes(request), message);
    return { type: request.type, ...unsigned, issuerSignature: signature, recipientSignature: "0x" };
  }

  private keep(permit: Permit): Permit {
    this.store.update(({ permits, active }) => ({
      permits: [...permits.filter(({ hash }) => hash !== permit.hash), permit],
      active: permit.type === "sharing" ? active : permit.hash,
    }));
    return permit;
  }

  private find(hash: string): Permit {
    const permit = this.list().find((stored) => typeof hash === "string" && stored.hash === hash.trim().toLowerCase());
    if (permit !== undefined) return permit;
    throw new CofheError("PermitNotFound", `${this.connection.account} has no permit with the hash ${show(hash)}.`);
  }

  private requireUsable(permit: Permit): void {
    this.requireThisChain(requirePermit(permit));
    if (permit.type !== "sharing") return;
    throw new CofheError(
      "WrongRecipient",
      `a sharing permit reads nothing until its recipient, ${permit.recipient}, has imported it: ` +
        "await recipient.permits.import(issuer.permits.export(permit)).",
    );
  }

  private requireThisChain(permit: { chainId?: number; acl?: string }): void {
    const here = this.connection;
    const { chainId = here.chainId, acl = here.acl } = permit;
    if (chainId === here.chainId && acl === here.acl) return;
    throw new CofheError(
      "WrongChain",
      `the permit is for chainId ${chainId} and acl ${acl}, but this is chain ${here.chainId} with the ACL ${here.acl}.`,
    );
  }

  /** The latest block's time, unless the next block will jump ahead: after evm_increaseTime, or on an idle node. */
  private async chainTime(): Promise<number> {
    const timeOf = async (tag: string): Promise<number> =>
      Number(
        (await rpc<{ timestamp: string } | null>(this.connection.provider, "eth_getBlockByNumber", tag, false))
          ?.timestamp,
      );
    const [latest, next] = await Promise.all([timeOf("latest"), timeOf("pending")]);
    return next - latest > TIME_JUMP_SECONDS ? next : latest;
  }
}

function requirePermit(permit: Permit): Permit {
  if (isObject(permit) && isObject(permit.sealingPair)) return permit;
  throw new CofheError(
    "InvalidPermit",
    `${show(permit)} is not a permit. Pass what permits.create or permits.import gave.`,
  );
}
