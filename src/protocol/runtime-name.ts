let name = "hre.cofhe";

/** How a test reaches the plugin, for advice that gives the line to write. */
export function runtimeName(): string {
  return name;
}

export function setRuntimeName(given: string): void {
  name = given;
}
