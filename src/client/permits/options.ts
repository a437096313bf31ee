import { ZERO_ADDRESS } from "../../protocol/addresses";
import { CofheError } from "../../protocol/cofhe-error";
import type { HandleLike } from "../../protocol/handle";
import type { PermitTerms } from "../../protocol/permission";
import type { AddressLike } from "../../protocol/plaintext";
import { isPlainObject } from "../../protocol/records";
import { quote, show } from "../../protocol/text";
import { badField, nameField, readTerms } from "../../protocol/permit-fields";

export interface PermitOptions {
  /** Default: `sharing` if there is a recipient, otherwise `self`. */
  type?: "self" | "sharing";
  recipient?: AddressLike;
  /** Seconds since 1970, or a date. Default: 24 hours from now by the chain's clock. */
  expiration?: number | bigint | Date;
  /** With `validatorContract`: the permit is void while its `disabled(issuer, validatorId)` is true. */
  validatorId?: number | bigint | string;
  validatorContract?: AddressLike;
  name?: string;
  /** Makes an ACP that reads only what one of these contracts may use too. */
  contracts?: readonly AddressLike[];
  /** Makes an ACP that reads only these handles. */
  handles?: ReadonlyArray<Awaited<HandleLike>>;
  /** Makes an ACP that `permits.revoke` can withdraw. */
  revocable?: boolean;
}

export interface PermitRequest extends PermitTerms {
  type: "self" | "sharing";
  name: string;
  revocable: boolean;
}

// The published clients' options name the issuer, so that is accepted as well.
// prettier-ignore
const OPTIONS = [
  "type", "recipient", "expiration", "validatorId", "validatorContract", "name", "issuer", "contracts", "handles", "revocable",
];

/** An export with this many is still well within the limit on permit text. */
const LONGEST_SCOPE = 512;

/** The years 2020 to 2100 in milliseconds. Other large numbers, such as cofhejs's 10¹², are meant as "never". */
const FIRST_MILLISECOND = Date.UTC(2020, 0);
const LAST_MILLISECOND = Date.UTC(2100, 0);

export function readPermitOptions(
  options: unknown,
  account: string,
  defaults: { expiration: number; isAcp: boolean },
): PermitRequest {
  if (!isPlainObject(options))
    throw new CofheError("InvalidPermit", `the options are ${show(options)}, and must be an object.`);
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown !== undefined) {
    throw new CofheError("InvalidPermit", `${quote(unknown)} is no permit option. They are: ${OPTIONS.join(", ")}.`);
  }

  const { expiration: end = defaults.expiration, issuer = account, revocable = false } = options;
  if (typeof revocable !== "boolean") throw badField("revocable", revocable, "true or false");
  const scopes = ["contracts", "handles"].filter((field) => options[field] !== undefined);
  for (const field of scopes) requireScopeList(field, options[field]);
  const terms = readTerms(
    { ...options, issuer, expiration: end instanceof Date ? Math.floor(end.getTime() / 1000) : end },
    defaults.isAcp || revocable || scopes.length > 0,
  );
  if (terms.expiration >= FIRST_MILLISECOND && terms.expiration < LAST_MILLISECOND) {
    const seconds = Math.floor(terms.expiration / 1000);
    throw badField("expiration", end, `in seconds, not milliseconds: pass ${seconds}, or a Date`);
  }
  const hasRecipient = terms.recipient !== ZERO_ADDRESS;
  const { type = hasRecipient ? "sharing" : "self" } = options;

  if (type !== "self" && type !== "sharing") throw badField("type", type, '"self" or "sharing"');
  if (terms.issuer !== account) throw badField("issuer", terms.issuer, `this client's account, ${account}`);
  if (type === "self" && hasRecipient) throw badField("recipient", terms.recipient, "absent from a self permit");
  if (type === "sharing" && (!hasRecipient || terms.recipient === account)) {
    throw badField("recipient", options.recipient && terms.recipient, "the address of another account");
  }
  // The ACL asks no validator unless both are set, and such a permit could never be withdrawn.
  if ((terms.validatorId === 0) !== (terms.validatorContract === ZERO_ADDRESS)) {
    const [missing, given] =
      terms.validatorId === 0 ? ["validatorId", "validatorContract"] : ["validatorContract", "validatorId"];
    throw badField(missing, options[missing], `set, and not zero, when "${given}" is`);
  }
  if (revocable && terms.validatorId !== 0) {
    throw badField(
      "validatorContract",
      terms.validatorContract,
      'absent with "revocable", which uses the ACL\'s revoker',
    );
  }
  return { ...terms, type, name: nameField(options), revocable };
}

/** An empty list would otherwise give a permit with no limit at all. */
function requireScopeList(field: string, list: unknown): void {
  if (Array.isArray(list) && list.length > 0 && list.length <= LONGEST_SCOPE) return;
  throw badField(field, list, `an array of 1 to ${LONGEST_SCOPE}`);
}
