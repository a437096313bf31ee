// The shipped hardhat-ethers asks for a newer ethers and Hardhat than this package does. Only EIP-7702 needs them: an
// older ethers lacks the functions that it calls, and Hardhat 2.22 drops the authorizations and sends the rest.
import { type TransactionRequest, version as ethersVersion } from "ethers";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { HardhatEthersProvider } from "../../vendor/hardhat-ethers/internal/hardhat-ethers-provider";
import { HardhatEthersSigner } from "../../vendor/hardhat-ethers/signers";
import { rpc } from "../mocks/rpc";
import { pluginError } from "../runtime/plugin-error";
import { hostOf } from "./host";

const IS_ETHERS_OLD = Number(ethersVersion.split(".")[1]) < 14;

/** Has the shipped copy say what to upgrade, before it sends anything. */
export function guardType4(hre: HardhatRuntimeEnvironment): void {
  const isHardhatOld = hre.version.startsWith("2.22.");
  if (!IS_ETHERS_OLD && !isHardhatOld) return;

  const checkTransaction = async (transaction: TransactionRequest | string): Promise<void> => {
    if (isType4(transaction)) requireVersions(hre, isHardhatOld && (await reachesOldHardhat(hre, transaction)));
  };
  checkBefore(HardhatEthersSigner.prototype, "authorize", async () => requireVersions(hre, false));
  checkBefore(HardhatEthersSigner.prototype, "sendTransaction", checkTransaction);
  checkBefore(HardhatEthersProvider.prototype, "call", checkTransaction);
  checkBefore(HardhatEthersProvider.prototype, "estimateGas", checkTransaction);
  checkBefore(HardhatEthersProvider.prototype, "broadcastTransaction", checkTransaction);
}

function isType4(transaction: TransactionRequest | string): boolean {
  if (typeof transaction === "string") return transaction.startsWith("0x04");
  return Number(transaction.type) === 4 || Boolean(transaction.authorizationList?.length);
}

/** An old Hardhat that only passes the request on to a newer node does no harm. */
async function reachesOldHardhat(
  hre: HardhatRuntimeEnvironment,
  transaction: TransactionRequest | string,
): Promise<boolean> {
  const { network, provider } = hostOf(hre);
  if (network.signsLocally && typeof transaction !== "string") return true;
  const node = await rpc(provider, "web3_clientVersion").catch(() => "");
  return node.startsWith("HardhatNetwork/2.22.");
}

function requireVersions(hre: HardhatRuntimeEnvironment, needsNewerHardhat: boolean): void {
  const outdated = [
    ...(IS_ETHERS_OLD ? [{ found: `ethers ${ethersVersion}`, wanted: "ethers@^6.14" }] : []),
    ...(needsNewerHardhat ? [{ found: `Hardhat ${hre.version}`, wanted: "hardhat@^2.28" }] : []),
  ];
  if (outdated.length === 0) return;
  throw pluginError(
    `Transactions of type 4 (EIP-7702) do not work with ${outdated.map(({ found }) => found).join(" or ")}. ` +
      `Upgrade: npm install --save-dev ${outdated.map(({ wanted }) => wanted).join(" ")}`,
  );
}

function checkBefore<Name extends string>(
  prototype: Record<NoInfer<Name>, (argument: never) => Promise<unknown>>,
  name: Name,
  check: (argument: never) => Promise<void>,
): void {
  const method = prototype[name];
  prototype[name] = async function (argument) {
    await check(argument);
    return method.call(this, argument);
  };
}
