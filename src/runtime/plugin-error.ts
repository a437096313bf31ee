import { CofheError } from "../protocol/cofhe-error";

type PluginErrorClass = new (plugin: string, message: string, cause?: Error) => Error;

let PluginError: PluginErrorClass | undefined;

/** Each Hardhat has its own class for the errors that it prints without a stack. */
export function usePluginErrors(errorClass: PluginErrorClass): void {
  PluginError = errorClass;
}

export function pluginError(message: string, cause?: unknown): Error {
  const parent = cause instanceof Error ? cause : undefined;
  return PluginError ? new PluginError("hardhat-cofhe", message, parent) : new Error(message, { cause: parent });
}

/** Hardhat prints any other error from a task as "an unexpected error", with its stack. */
export async function reportingErrors<T>(run: () => Promise<T>): Promise<T> {
  try {
    return await run();
  } catch (error) {
    throw error instanceof CofheError ? pluginError(error.message, error) : error;
  }
}
