const { getBytes } = require("ethers");
const tfhe = require("node-tfhe");

const SIZE_LIMIT = 1n << 26n;

/** Makes real TFHE proofs with a gateway's keys, as the SDK does, but for any list and metadata. */
async function prover(url) {
  const key = async (path, field) => {
    const response = await fetch(url + path, { method: "POST", body: '{"securityZone":0}' });
    return Buffer.from((await response.json())[field].slice(2), "hex");
  };
  const publicKey = tfhe.TfheCompactPublicKey.safe_deserialize(
    await key("/GetNetworkPublicKey", "publicKey"),
    SIZE_LIMIT,
  );
  const crs = tfhe.CompactPkeCrs.safe_deserialize(await key("/GetCrs", "crs"), SIZE_LIMIT);

  return (values, metadata) => {
    const builder = tfhe.ProvenCompactCiphertextList.builder(publicKey);
    for (const [type, value] of values) builder[`push_${type}`](value);
    const list = builder.build_with_proof_packed(crs, getBytes(metadata), tfhe.ZkComputeLoad.Verify);
    return Buffer.from(list.safe_serialize(SIZE_LIMIT)).toString("hex");
  };
}

module.exports = { prover };
