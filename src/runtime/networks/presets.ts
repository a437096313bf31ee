import { readBytes32 } from "../../protocol/bytes32";
import { pluginError } from "../plugin-error";

export const LOCALCOFHE_PORT = 42069;

/** Hardhat's first four development accounts. */
export const LOCALCOFHE_KEYS = [
  "0xac0974bec39a17e36ba4a6b4d238ff944bacb478cbed5efcae784d7bf4f2ff80",
  "0x59c6995e998f97a5a0044966f0945389dc9e86dae88c7a8412f4603b6b78690d",
  "0x5de4111afa1a4b94908f83103eb1f1706367c2e68ca870fc3fb9a804cdab365a",
  "0x7c852118294e51e653712a81e05800f419141751be58f605c371e15141b007a6",
];

const TESTNETS = {
  "eth-sepolia": { chainId: 11155111, urlVariable: "SEPOLIA_RPC_URL", url: "https://ethereum-sepolia.publicnode.com" },
  "arb-sepolia": {
    chainId: 421614,
    urlVariable: "ARBITRUM_SEPOLIA_RPC_URL",
    url: "https://sepolia-rollup.arbitrum.io/rpc",
  },
};

export interface Preset {
  url: string;
  accounts: string[];
  chainId?: number;
  gasMultiplier: number;
  timeout: number;
}

const needingKey = new Set<string>();

/** The presets for the names that the project has not taken. */
export function networkPresets(isTaken: (name: string) => boolean): Record<string, Preset> {
  const presets: Record<string, Preset> = {};
  const add = (name: string, preset: Pick<Preset, "url" | "accounts" | "chainId">): void => {
    if (!isTaken(name)) presets[name] = { gasMultiplier: 1.2, timeout: 60_000, ...preset };
  };

  add("localcofhe", { url: `http://127.0.0.1:${LOCALCOFHE_PORT}`, accounts: [...LOCALCOFHE_KEYS] });
  const key = readBytes32(process.env.PRIVATE_KEY);
  for (const [name, { chainId, urlVariable, url }] of Object.entries(TESTNETS)) {
    add(name, { chainId, url: process.env[urlVariable]?.trim() || url, accounts: key ? [key] : [] });
    if (name in presets) needingKey[key === undefined && process.env.PRIVATE_KEY?.trim() ? "add" : "delete"](name);
  }
  return presets;
}

export function urlVariableOf(testnet: string): string {
  return TESTNETS[testnet as keyof typeof TESTNETS].urlVariable;
}

/** A malformed key is reported when its network is used, so that it cannot disturb a local run. */
export function requirePresetKey(network: string): void {
  if (!needingKey.has(network)) return;
  throw pluginError(`The network ${network} signs with PRIVATE_KEY, which must be 64 hex digits, with or without 0x.`);
}
