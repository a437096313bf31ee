/** Something that a running call did with an encrypted value. */
export interface Action {
  /**
   * An operation's name, `input`, `store`, `call` of another contract, `reading` of a decryption, or a grant:
   * `lasting`, `transient`, `public` or `decrypt`.
   */
  name: string;
  /** Of a call, without `0x`. */
  selector?: string;
  /** The type of what was made or stored. */
  type?: string;
  /** Who a lasting grant was for. */
  forThis?: boolean;
  forSender?: boolean;
}

/** The functions of FHE.sol that act under another name than their own. */
const ACTORS: Record<string, RegExp> = {
  input: /^asE|^verifyInput/,
  cast: /^asE|^cast$/,
  trivialEncrypt: /^asE|^trivialEncrypt$/,
  ne: /^(ne|asEbool)$/,
  random: /^random/,
  reading: /DecryptResult/,
  lasting: /^allow(This|Sender)?$/,
  transient: /^(allowTransient|share)/,
  public: /^allow(Global|Public)$/,
};

/** Whether a function of FHE.sol ends in this action. */
export function endsIn(fheFunction: string, { name, type, forThis, forSender }: Action): boolean {
  if ((fheFunction === "allowThis" && forThis === false) || (fheFunction === "allowSender" && forSender === false))
    return false;
  const made = /^asE(bool|address|uint\d+)$/.exec(fheFunction)?.[1];
  if (made !== undefined && type !== undefined && type !== `e${made}`) return false;
  return ACTORS[name]?.test(fheFunction) ?? fheFunction === name;
}

/** Whether it may encrypt a constant first, as an operation does for an operand that was never set. */
export function mayEncryptFirst(fheFunction: string): boolean {
  return !/^(asE(?!bool)|allow|random|share|receive)|DecryptResult/.test(fheFunction);
}

/** Whether it always ends in an action. */
export function alwaysActs(fheFunction: string): boolean {
  return !/^(receive|(un)?wrap|is[A-Z]|getDecryptResult)/.test(fheFunction);
}
