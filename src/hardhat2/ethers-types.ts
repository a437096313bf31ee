// Types `hre.ethers` in a project without hardhat-ethers. The shipped copy's own declaration of it would clash with
// that of a project's copy, so this one is conditional.
import type { ethers } from "ethers";
// eslint-disable-next-line @typescript-eslint/ban-ts-comment -- the project may not have this package
/** @ts-ignore */
import type { HardhatEthersHelpers as Installed } from "@nomicfoundation/hardhat-ethers/types";
import type { HardhatEthersHelpers as Shipped } from "../../vendor/hardhat-ethers/types";

/** An import that finds no package gives `any`. */
type IsAbsent = 0 extends 1 & Installed ? true : false;
type WhenAbsent<Members> = [IsAbsent] extends [true] ? Members : object;

declare module "hardhat/types/runtime" {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it merges with Hardhat's own
  interface HardhatRuntimeEnvironment extends WhenAbsent<{ ethers: typeof ethers & Shipped }> {}
}
