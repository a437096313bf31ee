import type { Addressable } from "ethers";
import type { AddressLike, PlaintextLike } from "../protocol/plaintext";
import type { CofheConfig, CofheUserConfig } from "../runtime/config";
import type { Accounts } from "../runtime/api/assertions/types";
import type { CofheRuntime } from "../runtime/api/runtime-types";

// For `hre.ethers`. That package's root would also give a viem project on Hardhat 3 a `connection.ethers`.
// eslint-disable-next-line @typescript-eslint/ban-ts-comment -- the project may not have this package
/** @ts-ignore */
export type {} from "@nomicfoundation/hardhat-ethers/internal/type-extensions";

/** On Hardhat 3, the connection to ask. Default: the one that was used last. */
type Connection = { provider: object };

declare module "hardhat/types/config" {
  interface HardhatUserConfig {
    cofhe?: CofheUserConfig;
  }

  interface HardhatConfig {
    cofhe: CofheConfig;
  }
}

declare module "hardhat/types/runtime" {
  interface HardhatRuntimeEnvironment {
    cofhe: CofheRuntime;
  }
}

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- chai declares its types in this namespace
  namespace Chai {
    interface Assertion {
      /** The handle's plaintext equals `value`. Await it. */
      decryptTo(value: PlaintextLike, connection?: Connection): Promise<void>;
      /** The account may use and read the handle. Await it. */
      allowedFor(account: AddressLike | Addressable, connection?: Connection): Promise<void>;
      /** The accounts cannot work the handle's value out, from all that they know between them. Await it. */
      secretFrom(accounts: Accounts, connection?: Connection): Promise<void>;
      /** The transaction or call reverts with this CoFHE error. Await it. */
      revertedWithCofheError(
        name: string,
        connection?: Connection,
      ): Promise<void> & { withArgs(...args: unknown[]): Promise<void> };
    }
  }
}
