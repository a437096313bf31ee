// Solidity for the entries of an ABI.

const isDynamic = ({ type }) => /^(string|bytes|tuple)$|\]$/.test(type);

/** A struct's name, without any `[]`; undefined for another type. */
const structOf = ({ internalType }) => /^struct (\w+)/.exec(internalType)?.[1];

const typeOf = ({ type, internalType }) => (type.startsWith("tuple") ? internalType.slice("struct ".length) : type);

const list = (parameters, word) =>
  parameters.map((parameter) => [typeOf(parameter), word(parameter), parameter.name].filter(Boolean).join(" "));

const inMemory = (parameter) => isDynamic(parameter) && "memory";
const indexed = (parameter) => parameter.indexed && "indexed";

function declare({ type, name, inputs, outputs = [], stateMutability }) {
  if (type !== "function") return `${type} ${name}(${list(inputs, indexed).join(", ")});`;
  // A test that only reads a pure function would be asked to be pure itself.
  const mutability = stateMutability === "nonpayable" ? "" : " view";
  const results = outputs.length === 0 ? "" : ` returns (${list(outputs, inMemory).join(", ")})`;
  return `function ${name}(${list(inputs, inMemory).join(", ")}) external${mutability}${results};`;
}

/** The errors of these ABIs, each once. */
const errorsOf = (abis) => [
  ...new Map(abis.flat().flatMap((entry) => (entry.type === "error" ? [[entry.name, entry]] : []))).values(),
];

module.exports = { declare, errorsOf, isDynamic, structOf };
