import path from "node:path";
import { usePluginErrors } from "../runtime/plugin-error";
import { SOLCJS_ID } from "../runtime/project/import-forms";
import {
  compileInPieces,
  type CompilerInput,
  findSoljson,
  isTooLargeForSolcjs,
  requireSoljson,
} from "../runtime/project/solc-package";
import {
  type Compiler,
  type Config,
  type Context,
  type HardhatModules,
  type Hook,
  lazily,
  type UserConfig,
} from "./api";

// Hardhat downloads no compiler that has a path. This one stands for a missing package until something is compiled.
const MISSING = path.join(__dirname, "no-such-solc");

const resolveUserConfig: Hook<[UserConfig, unknown], Config> = async (userConfig, resolveVariable, next) => {
  const config = await next(userConfig, resolveVariable);
  for (const { compilers, overrides } of Object.values(config.solidity.profiles)) {
    for (const compiler of [...compilers, ...Object.values(overrides)]) {
      if ((compiler.type ?? "solc") === "solc")
        compiler.path ??= findSoljson(config.paths.root, compiler.version) ?? MISSING;
    }
  }
  return config;
};

const getCompiler: Hook<[Context, Compiler], unknown> = async (context, compiler, next) => {
  if (compiler.path === MISSING) requireSoljson(context.config.paths.root, compiler.version);
  return next(context, compiler);
};

const invokeSolc: Hook<[Context, unknown, CompilerInput, Compiler], unknown> = async (
  context,
  runner,
  input,
  compiler,
  next,
) => {
  const soljson = findSoljson(context.config.paths.root, compiler.version);
  const isOurs = soljson !== undefined && soljson === compiler.path;
  return isOurs && isTooLargeForSolcjs(input)
    ? compileInPieces(soljson, input)
    : next(context, runner, input, compiler);
};

export function createSolcjsPlugin(hardhat: HardhatModules): object {
  usePluginErrors(hardhat.HardhatPluginError);
  return hardhat.definePlugin({
    id: SOLCJS_ID,
    // The package may be installed under another name.
    npmPackage: null,
    hookHandlers: {
      config: lazily(async () => async () => ({ resolveUserConfig })),
      solidity: lazily(async () => async () => ({ getCompiler, invokeSolc })),
    },
  });
}
