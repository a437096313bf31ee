/** The rules, and what makes each fire. */
export const RULES = {
  "stored-without-access":
    "A transaction ends with a handle in a contract's storage that this contract may no longer use.",
  "unchecked-handle":
    "A contract computes on, or grants, a handle from a caller's arguments or a callee's result, and that party had no access to it.",
  "input-made-public": "A user's input, or a cast of it, is made public in the transaction that brought it.",
  "wrapped-value": "An operation lost bits or divided by zero, and its result reached a value that is kept.",
};

export type RuleName = keyof typeof RULES;
