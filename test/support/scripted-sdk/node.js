// Stands in for @cofhe/sdk 0.7 to 1.0 in mock mode, which is not on the registry. It makes the calls that those
// releases make, from their signatures alone, and shares no code with the plugin.
const viem = require("viem");
const { privateKeyToAccount, sign } = require("viem/accounts");
const { hardhat } = require("viem/chains");

const BOOK = "0xC0F4e00E531a2B086492Ae3DCC1515038307196b";
const [VERIFIER, DECRYPTER] = ["0x5001", "0x5002"].map((address) => viem.pad(address, { size: 20 }));
const INPUT_SIGNER_KEY = "0x6c8d7f768a6bb4aafe85e8a2f5a9680355239c7e14646ed62b044e39de154512";

const TERMS =
  "address issuer,uint64 expiration,address recipient,uint256 revokerData,address revokerContract,uint8 scope,address[] contracts,bytes32[] handles";
const ACP = `(${TERMS},bytes32 sealingKey,bytes issuerSignature,bytes recipientSignature)`;
const HEADER =
  "(address issuer,uint64 expiration,address recipient,uint64 blockNumber,address revokerContract,uint256 revokerData)";
const SHARED = `event Shared(address indexed recipient,address indexed issuer,bytes32 indexed shareId,${ACP} acp,bytes metadata)`;

const call = (address, signature, args) => ({ address, abi: viem.parseAbi([`function ${signature}`]), args });

/** The newest SDK picks a code by the whole of the decrypter's answer. */
const CODES = { NotAllowed: "acp_denied", PermissionInvalid_Disabled: "acp_denied" };
const refused = (what, answer) =>
  Object.assign(new Error(`mocks ${what} call failed: ${answer}`), { apiErrorCode: CODES[answer] });

class ScriptedClient {
  constructor(config) {
    this.config = config;
    this.acp = {
      createSelf: async (options) => (this.active = await this.issue(options)),
      createSharing: (options) => this.issue(options),
      importShared: async (shared) => (this.active = await this.accept(shared)),
      // 1.0 leaves the name out.
      export: ({ sealingKey: _key, recipientSignature: _signature, ...shared }, name) =>
        JSON.stringify({ name, type: "sharing", ...shared }),
      revokeACP: (acp) => this.write(acp.revokerContract, "revokeSingle(uint256)", acp.revokerData),
      revokeAllACPs: async () => this.write(await this.askAcl("defaultRevokerContract"), "revokeAllExisting()"),
      shareOnChain: (acp, generation) => this.share(acp, generation),
      getIncomingShares: (generation) => this.incomingShares(generation),
    };
  }

  async connect(publicClient, walletClient) {
    Object.assign(this, { publicClient, walletClient, account: walletClient.account.address });
  }

  read(address, signature, ...args) {
    return this.publicClient.readContract(call(address, signature, args));
  }

  write(address, signature, ...args) {
    return this.walletClient.writeContract(call(address, signature, args));
  }

  /** The newest SDK reaches the verifier and the decrypter through its config, and signs for the verifier itself. */
  get mocks() {
    const { mocksRequestFn: request, zkvWalletClient } = this.config._internal;
    if (request === undefined) return { reader: this.publicClient, verifier: zkvWalletClient };
    const options = { chain: hardhat, transport: viem.custom({ request }) };
    const account = privateKeyToAccount(INPUT_SIGNER_KEY);
    return { reader: viem.createPublicClient(options), verifier: viem.createWalletClient({ ...options, account }) };
  }

  readMock(address, signature, ...args) {
    return this.mocks.reader.readContract({
      ...call(address, signature, args),
      functionName: /\w+/.exec(signature)[0],
    });
  }

  async aclAddress() {
    return this.read(await this.read(BOOK, "getTm(uint256) returns (address)", 1), "acl() returns (address)");
  }

  async askAcl(getter) {
    return this.read(await this.aclAddress(), `${getter}() returns (address)`);
  }

  async signTyped(primaryType, fields, message) {
    const [, name, version, chainId, verifyingContract] = await this.read(
      await this.aclAddress(),
      "eip712Domain() returns (bytes1,string,string,uint256,address,bytes32,uint256[])",
    );
    if (version !== "2") throw new Error(`the ACL's domain has version ${version}`);
    const domain = { name, version, chainId: Number(chainId), verifyingContract };
    return this.walletClient.signTypedData({
      domain,
      primaryType,
      types: { [primaryType]: viem.parseAbiParameters(fields) },
      message,
    });
  }

  async issue({ issuer, recipient = viem.zeroAddress, contracts = [], handles = [], expiration }) {
    const now = Math.round(Date.now() / 1000);
    const acp = {
      issuer,
      expiration: expiration ?? now + 7 * 86_400,
      recipient,
      revokerData: now - 60,
      revokerContract: await this.askAcl("defaultRevokerContract"),
      scope: contracts.length > 0 ? 1 : handles.length > 0 ? 2 : 0,
      contracts,
      handles,
      sealingKey: viem.toHex(crypto.getRandomValues(new Uint8Array(32))),
      recipientSignature: "0x",
    };
    const issuerSignature = await (recipient === viem.zeroAddress
      ? this.signTyped("ACPIssuerSelf", `${TERMS},bytes32 sealingKey`, acp)
      : this.signTyped("ACPIssuerShared", TERMS, acp));
    return { ...acp, issuerSignature };
  }

  async accept(shared) {
    const acp = { ...(typeof shared === "string" ? JSON.parse(shared) : shared), sealingKey: viem.keccak256("0x01") };
    return {
      ...acp,
      recipientSignature: await this.signTyped("ACPRecipient", "bytes32 sealingKey,bytes issuerSignature", acp),
    };
  }

  async share(acp, generation) {
    const posted = { ...acp, sealingKey: viem.zeroHash };
    const registry = await this.askAcl("shareRegistry");
    await (generation === "0.7"
      ? this.write(registry, `share(${ACP})`, posted)
      : this.write(registry, `share(${ACP},bytes)`, posted, "0xc0fe"));
    return { shareId: viem.keccak256(viem.encodeAbiParameters(viem.parseAbiParameters(ACP), [posted])) };
  }

  async incomingShares(generation) {
    const address = await this.askAcl("shareRegistry");
    if (generation === "0.7") return this.read(address, `sharesFor(address) returns (${ACP}[])`, this.account);
    const [ids, headers] = await this.read(address, `sharesFor(address) returns (bytes32[],${HEADER}[])`, this.account);
    const fetchShare = async ({ blockNumber }, index) => {
      const filter = { address, event: viem.parseAbiItem(SHARED), args: { shareId: ids[index] } };
      const [{ args }] = await this.publicClient.getLogs({ ...filter, fromBlock: blockNumber, toBlock: blockNumber });
      return { ...args.acp, shareId: args.shareId, metadata: args.metadata };
    };
    return Promise.all(headers.map(fetchShare));
  }

  encryptInputs(items) {
    return { setConsumingContract: (contract) => ({ execute: () => this.encrypt(items, contract) }) };
  }

  async encrypt(items, contract) {
    const [values, utypes] = [items.map(({ data }) => BigInt(data)), items.map(({ utype }) => utype)];
    const signature = "zkVerifyCalcCtHashesPacked(uint256[],uint8[],address,uint8,uint256) returns (uint256[])";
    const handles = await this.readMock(VERIFIER, signature, values, utypes, this.account, 0, 31337);
    const insert = call(VERIFIER, "insertPackedCtHashes(uint256[],uint256[])", [handles, values]);
    await this.mocks.verifier.writeContract({ ...insert, chain: hardhat });

    const types = ["uint256", "uint8", "uint8", "address", "uint256", "address"];
    const hashes = handles.map((handle, index) =>
      viem.keccak256(viem.encodePacked(types, [handle, utypes[index], 0, this.account, 31337n, contract])),
    );
    const proof = await sign({ hash: viem.keccak256(viem.concat(hashes)), privateKey: INPUT_SIGNER_KEY, to: "hex" });
    return [...handles.map((handle) => viem.toHex(handle, { size: 32 })), proof];
  }

  decryptForView(handle, utype, acp = this.active) {
    const execute = async () => {
      const signature = `querySealOutput(uint256,uint256,${ACP}) returns (bool,string,bytes32)`;
      const [, error, sealed] = await this.readMock(DECRYPTER, signature, BigInt(handle), utype, acp);
      if (error !== "") throw refused("querySealOutput", error);
      return BigInt(sealed) ^ BigInt(acp.sealingKey);
    };
    return { execute };
  }

  decryptForTx(handle, acp) {
    const execute = async () => {
      const [, error, decryptedValue] = await (acp
        ? this.readMock(
            DECRYPTER,
            `decryptForTxWithACP(uint256,${ACP}) returns (bool,string,uint256)`,
            BigInt(handle),
            acp,
          )
        : this.readMock(DECRYPTER, "decryptForTxWithoutACP(uint256) returns (bool,string,uint256)", BigInt(handle)));
      if (error !== "") throw refused("decryptForTx", error);
      return { decryptedValue };
    };
    return { execute };
  }
}

exports.createCofheConfig = (config) => config;
exports.createCofheClient = (config) => new ScriptedClient(config);
