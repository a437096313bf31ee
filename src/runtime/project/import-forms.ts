import { isObject } from "../../protocol/records";
import { HAS_HARDHAT, IS_HARDHAT_2 } from "./hardhat-version";
import { pluginError } from "../plugin-error";

export const PLUGIN_ID = "hardhat-cofhe";
export const SOLCJS_ID = `${PLUGIN_ID}/solcjs`;

function importLines(id: string): string {
  const name = id === SOLCJS_ID ? "solcjs" : "cofhe";
  return `import ${name} from "${id}"; export default defineConfig({ plugins: [${name}] });`;
}

function requireHardhat(name: string): void {
  if (HAS_HARDHAT) return;
  throw pluginError(
    `${name} needs Hardhat, which the project does not have. Install it: npm install --save-dev hardhat`,
  );
}

/** The default export where it is no plugin: on Hardhat 2, under `require` on Hardhat 3, and with no Hardhat. */
export function standInFor(id: string): object {
  return {
    get id(): string {
      if (IS_HARDHAT_2) return id;
      requireHardhat(`The plugin ${id}`);
      throw pluginError(`Hardhat 3 takes ${id} from an ES import, not from require. Write: ${importLines(id)}`);
    },
  };
}

/** For Hardhat 2, which would pass over a `plugins` list in silence. */
export function refusePluginList(plugins: unknown): void {
  for (const plugin of Array.isArray(plugins) ? plugins.filter(isObject) : []) {
    const { id } = isObject(plugin.default) ? plugin.default : plugin;
    if (id !== PLUGIN_ID && id !== SOLCJS_ID) continue;
    throw pluginError(
      `This project is on Hardhat 2, which has no plugins list. Take ${id} out of it, and write: import "${id}";`,
    );
  }
}

/** Guards an export that takes Hardhat 2's environment. `line` does its job on Hardhat 3. */
export function requireHardhat2(name: string, line: string): void {
  if (IS_HARDHAT_2) return;
  requireHardhat(name);
  throw pluginError(`${name} is for Hardhat 2. On Hardhat 3, write: ${line}`);
}
