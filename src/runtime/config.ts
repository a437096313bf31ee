import { DEFAULT_SETTINGS, type MockSettings } from "../mocks/install/default-settings";
import type { Conditions, ConditionsLike } from "../protocol/conditions";
import { isSecurityZone, MAX_SECURITY_ZONE } from "../protocol/fhe-types";
import { isPlainObject } from "../protocol/records";
import { quote, show } from "../protocol/text";
import { pluginError } from "./plugin-error";
import { installedVersion, loadFile } from "./project/packages";

export interface CofheConfig extends MockSettings {
  mocksDeployVerbosity: "" | "v" | "vv";
  gasWarning: boolean;
  check: boolean;
  gasSummary: boolean;
  conditions: Conditions;
}

export interface CofheUserConfig {
  /** Log every FHE operation from the start. Default `false`. */
  logMocks?: boolean;
  /** Seconds until an on-chain decryption is ready. Default `"random"`: 1 to 10. */
  decryptDelay?: number | "random";
  /** Check input signatures and their sender, as the network does. Default `true`. */
  verifyInputs?: boolean;
  /** The lowest and highest security zone. Default `[0, 0]`. */
  securityZones?: readonly [number, number];
  /** `"revert"` refuses what the live networks no longer take. Default `"allow"`. */
  retiredCalls?: "allow" | "revert";
  /** Which share registry the ACL names. Default: the one for the project's `@cofhe/sdk`, or else `"1.0"`. */
  shareRegistry?: "0.7" | "1.0";
  /** `""` prints nothing, `"v"` one line, `"vv"` every address. Default `"v"`. */
  mocksDeployVerbosity?: "" | "v" | "vv";
  /** Print one line on how mock gas relates to the network's. Default `false`. */
  gasWarning?: boolean;
  /** Print the findings of `cofhe:check` as they happen, in any task. Default `false`. */
  check?: boolean;
  /** Print what each function that uses FHE costs, after `hardhat test`. Default `false`. */
  gasSummary?: boolean;
  /** Make reads wait or fail, as they do on the network. `COFHE_CONDITIONS` overrides it. Default `"none"`. */
  conditions?: ConditionsLike;
}

type Rule = { takes: string; accepts(value: unknown): boolean };

const BOOLEAN: Rule = { takes: "true or false", accepts: (value) => typeof value === "boolean" };

function oneOf(...choices: string[]): Rule {
  const takes = `${choices.slice(0, -1).map(quote).join(", ")} or ${quote(choices.at(-1)!)}`;
  return { takes, accepts: (value) => choices.includes(value as string) };
}

const RULES: Record<Exclude<keyof CofheUserConfig, "conditions">, Rule> = {
  logMocks: BOOLEAN,
  decryptDelay: {
    takes: '"random" or a whole number of seconds from 0',
    accepts: (value) => value === "random" || (Number.isSafeInteger(value) && (value as number) >= 0),
  },
  verifyInputs: BOOLEAN,
  securityZones: {
    takes: `[lowest, highest]: two whole numbers from 0 to ${MAX_SECURITY_ZONE}, in that order`,
    accepts: (value) =>
      Array.isArray(value) && value.length === 2 && value.every(isSecurityZone) && value[0] <= value[1],
  },
  retiredCalls: oneOf("allow", "revert"),
  shareRegistry: oneOf("0.7", "1.0"),
  mocksDeployVerbosity: oneOf("", "v", "vv"),
  gasWarning: BOOLEAN,
  check: BOOLEAN,
  gasSummary: BOOLEAN,
};

export const DEFAULT_CONFIG: CofheConfig = {
  ...DEFAULT_SETTINGS,
  mocksDeployVerbosity: "v",
  gasWarning: false,
  check: false,
  gasSummary: false,
  conditions: {},
};

/** Set by `cofhe:check` to a folder for results, so that each process that runs tests checks too. */
export const CHECK_RUN_VARIABLE = "HARDHAT_COFHE_CHECK_RUN";

/** Set while tests run with `gasSummary`, to a folder in which each process notes what its transactions cost. */
export const GAS_SUMMARY_VARIABLE = "HARDHAT_COFHE_GAS_SUMMARY";

/** The config of the project in `root`, from what it has under `cofhe`. */
export function projectConfig(given: unknown, root: string): CofheConfig {
  const shareRegistry = /^0\.[78]\./.test(installedVersion(root, "@cofhe/sdk") ?? "") ? "0.7" : "1.0";
  const config = resolveConfig(given, { ...DEFAULT_CONFIG, shareRegistry });
  const text = process.env.COFHE_CONDITIONS?.trim();
  return text ? { ...config, conditions: conditionsFrom(jsonOrName(text), "COFHE_CONDITIONS") } : config;
}

/** Checks the keys that are given, and takes the rest from `base`. */
export function resolveConfig(given: unknown = {}, base = DEFAULT_CONFIG): CofheConfig {
  if (!isPlainObject(given))
    throw pluginError(`cofhe is ${show(given)}, and takes an object such as { logMocks: true }.`);
  const { conditions, ...plain } = given;
  const entries = Object.entries(plain).filter(([, value]) => value !== undefined);
  for (const [key, value] of entries) {
    if (!Object.hasOwn(RULES, key)) {
      throw pluginError(`cofhe has no key ${quote(key)}. Its keys are ${Object.keys(RULES).join(", ")}, conditions.`);
    }
    const { takes, accepts } = RULES[key as keyof typeof RULES];
    const shown = Array.isArray(value) ? `[${value.slice(0, 4).map(show).join(", ")}]` : show(value);
    if (!accepts(value)) throw pluginError(`cofhe.${key} is ${shown}, and takes ${takes}.`);
  }
  if (conditions !== undefined) entries.push(["conditions", conditionsFrom(conditions, "cofhe.conditions")]);
  return { ...base, ...Object.fromEntries(entries) };
}

function conditionsFrom(given: unknown, name: string): Conditions {
  // A config is resolved at once, so this cannot wait for `import()`.
  const { readConditions } = loadFile<typeof import("../protocol/conditions")>(
    require.resolve("../protocol/conditions"),
  );
  return readConditions(given, name, pluginError);
}

function jsonOrName(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return /^\w+$/.test(text) ? text.toLowerCase() : text;
  }
}
