import { HardhatPluginError } from "hardhat/plugins";
import { CofheError } from "../protocol/cofhe-error";

export function pluginError(message: string, cause?: unknown): HardhatPluginError {
  return new HardhatPluginError("hardhat-cofhe", message, cause instanceof Error ? cause : undefined);
}

/** Hardhat prints any other error from a task as "an unexpected error", with its stack. */
export async function reportingErrors<T>(run: () => Promise<T>): Promise<T> {
  try {
    return await run();
  } catch (error) {
    throw error instanceof CofheError ? pluginError(error.message, error) : error;
  }
}
