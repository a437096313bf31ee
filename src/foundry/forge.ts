import { spawn } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, openSync, realpathSync, rmSync, unlinkSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { messageOf, printable, quote } from "../protocol/text";
import { takeBuilds } from "./builds";
import { chunksOf } from "./forge-output";

/** What the checker needs of `forge config --json`. */
export interface ForgeConfig
  extends
    Record<"src" | "test" | "script" | "evm_version" | "sender" | "tx_origin" | "create2_deployer", string>,
    Record<"block_coinbase" | "block_prevrandao" | "initial_balance", string>,
    Record<"block_number" | "block_timestamp" | "block_base_fee_per_gas" | "gas_limit", string | number>,
    Record<`${"" | "no_"}match_${"test" | "contract" | "path"}`, string | null> {
  libs: string[];
  fuzz: { seed: string | null };
  isolate: boolean;
  chain_id: string | number | null;
  block_gas_limit: string | number | null;
  gas_price: string | number | null;
}

/** Forge cannot do what it is asked. The message has its own words. */
export class ForgeError extends Error {}

/** The oldest release that the checker has been run on. */
const OLDEST = [1, 4];

/** Runs forge in one project, with a build of the checker's own. */
export class Forge {
  /** Has that build, so that the project's `out/` and cache stay as they are. */
  private readonly home: string;

  /** @param options For `forge test`. */
  constructor(
    readonly root: string,
    private readonly options: string[],
  ) {
    const modules = path.join(root, "node_modules");
    const caches = existsSync(modules) ? path.join(modules, ".cache") : path.join(os.homedir(), ".cache");
    // Files that only another of these compiles would stay in the build, and be taken for the project's.
    const { FOUNDRY_PROFILE = "", FOUNDRY_SRC = "", FOUNDRY_TEST = "" } = process.env;
    const name = createHash("sha1").update(`${root}\n${FOUNDRY_PROFILE}${FOUNDRY_SRC}${FOUNDRY_TEST}`);
    this.home = path.join(caches, "cofhe-check", name.digest("hex").slice(0, 12));
  }

  /** The nearest folder with a foundry.toml. */
  static rootOf(folder: string): string {
    for (let root = folder; ; root = path.dirname(root)) {
      if (existsSync(path.join(root, "foundry.toml"))) return root;
      if (root !== path.dirname(root)) continue;
      throw new ForgeError(
        `there is no foundry.toml in ${quote(folder)} or above it. In a Hardhat project, run: npx hardhat cofhe:check`,
      );
    }
  }

  /** Has the builds that `test` has made, as Hardhat's folder of this name would. */
  get artifacts(): string {
    return path.join(this.home, "artifacts");
  }

  async config(): Promise<ForgeConfig> {
    const [version, config] = await Promise.all([this.run(["--version"]), this.configWith(this.options)]);
    const [major, minor] = /(\d+)\.(\d+)\.\d+/.exec(version.output)?.slice(1).map(Number) ?? [];
    if (major === undefined) throw failure("forge --version gave no version", version.output + version.errors);
    if ((major - OLDEST[0] || minor - OLDEST[1]) < 0)
      throw failure(`forge is too old. Run foundryup, to get ${OLDEST.join(".")} or later`, version.output);
    if (!config.output.startsWith("{")) throw failure("forge config failed", config.output + config.errors);
    return JSON.parse(config.output) as ForgeConfig;
  }

  /**
   * Builds the project and runs its tests. Gives an open file with the results, or nothing if there is no test.
   * @param seed For a project that sets none. The case of a fuzz test that is checked is then the same in each run.
   */
  async test(filters: string[], seed?: string): Promise<number | undefined> {
    mkdirSync(this.home, { recursive: true });
    // Forge takes another spelling of a path for another build.
    const home = realpathSync(this.home);
    const [out, failures] = ["out", "failures"].map((name) => path.join(home, name));
    rmSync(failures, { recursive: true, force: true });
    mkdirSync(failures);
    // A file with no name goes when this process does, in whatever way.
    const name = path.join(home, `${randomUUID()}.json`);
    const file = openSync(name, "wx+");
    unlinkSync(name);

    const paths = [
      "--out",
      out,
      "--cache-path",
      path.join(home, "cache"),
      "--build-info-path",
      path.join(out, "build-info"),
    ];
    const { errors, code } = await this.run(
      ["test", "--json", "-vvv", "--build-info", ...paths, ...filters, ...this.options],
      file,
      {
        FOUNDRY_OUT: out,
        ...(seed !== undefined && { FOUNDRY_FUZZ_SEED: seed }),
        FOUNDRY_TEST_FAILURES_FILE: path.join(failures, "tests"),
        FOUNDRY_FUZZ_FAILURE_PERSIST_DIR: path.join(failures, "fuzz"),
        FOUNDRY_INVARIANT_FAILURE_PERSIST_DIR: path.join(failures, "invariant"),
        FOUNDRY_GAS_SNAPSHOT_EMIT: "false",
        // It rewrites the tests' sources.
        FOUNDRY_DYNAMIC_TEST_LINKING: "false",
      },
    );
    takeBuilds(path.join(out, "build-info"), path.join(this.artifacts, "build-info"));
    const [start = ""] = chunksOf(file);
    if (/^\{"[^"]+:[^"]+":/.test(start.toString("utf8", 0, 4096))) return file;
    const words = `${start.toString().replace(/^\{\}\s*/, "")}${errors}`;
    // The launcher in forge's npm package ends with 0, whatever forge does.
    if (code !== 0 || /^error\b/im.test(errors) || !/^\{\}|no tests/i.test(start.toString() + errors))
      throw failure("forge could not run the tests", words);
    console.log(filters.length > 0 ? "No test matches the filters." : linesOf(words));
    return undefined;
  }

  /** An option that only `forge test` has, as `--fuzz-runs`, changes nothing that the checker goes by. */
  private async configWith(options: string[]): ReturnType<Forge["run"]> {
    const ran = await this.run(["config", "--json", ...options]);
    const unknown = /unexpected argument '(.*)' found/.exec(ran.errors)?.[1];
    const at = options.findIndex((each) => each.split("=")[0] === unknown);
    return at === -1 ? ran : this.configWith(options.toSpliced(at, 1));
  }

  private async run(
    args: string[],
    file?: number,
    env = {},
  ): Promise<{ output: string; errors: string; code: number | null }> {
    const PATH = [process.env.PATH, path.join(this.root, "node_modules", ".bin")].join(path.delimiter);
    const child = spawn("forge", args, {
      cwd: this.root,
      env: { ...process.env, PATH, NO_COLOR: "1", ...env },
      stdio: ["ignore", file ?? "pipe", "pipe"],
    });
    const texts = { output: "", errors: "" };
    child.stdout?.setEncoding("utf8").on("data", (text: string) => (texts.output += text));
    child.stderr!.setEncoding("utf8").on("data", (text: string) => (texts.errors += text));
    const [code] = (await once(child, "close").catch((error: unknown) => {
      throw new ForgeError(
        `forge could not be started (${messageOf(error)}). Install Foundry, from https://getfoundry.sh`,
      );
    })) as [number | null];
    return { ...texts, code };
  }
}

function failure(summary: string, words: string): ForgeError {
  return new ForgeError(`${summary}. It says:\n\n${linesOf(words)}`);
}

function linesOf(words: string): string {
  return words.trim().replaceAll("\t", " ").split(/\r?\n/).map(printable).join("\n");
}
