/** The rules, and what makes each fire. */
export const RULES = {
  "stored-without-access":
    "A transaction ends with a handle in a contract's storage that this contract may no longer use.",
  "unchecked-handle":
    "A contract computes on, or grants, a handle from a caller's arguments or a callee's result, and that party had no access to it.",
  "input-made-public": "A user's input, or a cast of it, is made public in the transaction that brought it.",
  "wrapped-value": "An operation lost bits or divided by zero, and its result reached a value that is kept.",
  "ignored-outcome":
    "A contract hands a value to another, drops an answer that can differ from it, and stores something made from what it asked for.",
  "unbacked-credit": "One stored value gains what another loses in the test, and with other inputs gains more.",
  "forged-result": "A caller can choose the decrypted value that a contract acts on.",
  "replayed-result": "A call that verifies a decryption can be sent again, and pays or changes storage again.",
  "unset-flag": "An ebool that was never set goes into an operation that reads it as true.",
  "unused-comparison": "The result of a comparison is never computed on, stored, granted, returned or emitted.",
  "lost-reader":
    "An account could read the value that a contract kept for it, and cannot read the one that replaced it.",
  "open-secret":
    "A stranger's calls let it read a value that a contract keeps for another account, or work it out exactly.",
  "open-spend": "A stranger's calls lower a value that a contract keeps for another account, and raise one of its own.",
  "shared-handle": "A call computes a handle, and overwrites another account's record that is filed under that handle.",
};

export type RuleName = keyof typeof RULES;
