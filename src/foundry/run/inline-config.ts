import type { Position } from "../../sources/source-map";

/** What a comment such as `/// forge-config: default.isolate = true` says, above a contract or a function. */
export function isolateAbove(position?: Position): boolean | undefined {
  if (position === undefined) return undefined;
  const { source, start } = position;
  const profiles = ["default", process.env.FOUNDRY_PROFILE];
  for (let line = source.lineAt(start) - 1; line > 0 && /^\s*(\/\/\/|\/?\*|$)/.test(source.lineText(line)); line--) {
    const [, profile = "default", value] =
      /forge-config:\s*(?:([\w-]+)\.)?isolate\s*=\s*(true|false)/.exec(source.lineText(line)) ?? [];
    if (value !== undefined && profiles.includes(profile)) return value === "true";
  }
  return undefined;
}
