import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { type Build, readBuild, type SourceFolders } from "./build-info";
import { type CompiledCode, type CompiledContract, fullNameOf } from "./compiled-code";
import type { SourceFile } from "./source-file";

export interface ProjectPaths {
  root: string;
  artifacts: string;
  cache?: string;
  folders?: SourceFolders;
}

/** Where builds are kept that the compiler has since replaced, and whose contracts may still be on a chain. */
export function keptBuildsFolder(cache: string): string {
  return path.join(cache, "cofhe-builds");
}

const MOST_REMEMBERED = 256;
const projects = new Map<string, ProjectSources>();

/** The same object for the same project, so that each build is read once. It reads nothing until it is asked. */
export function projectSources({ root, artifacts, cache, folders }: ProjectPaths): ProjectSources {
  if (!projects.has(artifacts))
    projects.set(
      artifacts,
      new ProjectSources(root, path.join(artifacts, "build-info"), cache && keptBuildsFolder(cache), folders),
    );
  return projects.get(artifacts)!;
}

/** What the compiler said of a project's code. It follows a project that is compiled again. */
export class ProjectSources {
  /** By folder, and then by file. */
  private readonly builds = new Map<string, Map<string, Build | undefined>>();
  private readonly recognised = new Map<string, CompiledCode>();

  constructor(
    private readonly root: string,
    private readonly folder: string,
    private readonly keptFolder?: string,
    private readonly folders?: SourceFolders,
  ) {}

  /** The contract whose deployed code this is, or whose creation code, with or without arguments. */
  recognise(code: string, kind: CompiledCode["kind"] = "deployed"): CompiledCode | undefined {
    const known = this.recognised.get(code);
    if (known?.kind === kind) return known;
    const hex = code.slice(2).toLowerCase();
    for (const { codes } of this.currentThenKept()) {
      const found = codes.find((candidate) => candidate.kind === kind && candidate.matches(hex));
      if (found === undefined) continue;
      // Each set of immutables or arguments is another key.
      if (this.recognised.size === MOST_REMEMBERED) this.recognised.clear();
      this.recognised.set(code, found);
      return found;
    }
    return undefined;
  }

  /** The project's own files, each as it was last compiled, by name. */
  files(): SourceFile[] {
    const files = new Map<string, SourceFile>();
    for (const { sources } of this.newestFirst(this.folder)) {
      for (const source of sources) {
        const known = files.get(source.name);
        if (source.owner !== "project") continue;
        if (known?.text === source.text) shareCallers(known, source);
        // A restored cache gives all builds one time, so the file itself decides between two versions.
        else if (known === undefined || this.isOnDisk(source)) files.set(source.name, source);
      }
    }
    return [...files.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  /** The creation code of each contract and library of those files. */
  deployable(): CompiledCode[] {
    const current = new Map(this.files().map(({ name, text }) => [name, text]));
    const found = new Map<string, CompiledCode>();
    for (const code of [...this.newestFirst(this.folder)].flatMap(({ codes }) => codes)) {
      const { source } = code.contract.declarations[0];
      const key = fullNameOf(code.contract);
      if (code.kind === "creation" && current.get(source.name) === source.text && !found.has(key)) found.set(key, code);
    }
    return [...found.keys()].sort().map((key) => found.get(key)!);
  }

  /** @param name As `fullNameOf` gives it. */
  contractNamed(name: string): CompiledContract | undefined {
    const codes = [...this.newestFirst(this.folder)].flatMap((build) => build.codes);
    return codes.find(({ contract }) => fullNameOf(contract) === name)?.contract;
  }

  /** Those of dependencies and tests too, and one for each build that has it. The newest are first. */
  everyFile(): SourceFile[] {
    return [...this.newestFirst(this.folder)].flatMap(({ sources }) => sources);
  }

  /** How many files declare a contract or an interface of this name, those of dependencies too. */
  namesakesOf(name: string): number {
    return new Set(
      this.everyFile().flatMap((file) => (file.outline.contracts.some((each) => each.name === name) ? file.name : [])),
    ).size;
  }

  private isOnDisk({ name, text }: SourceFile): boolean {
    const file = path.join(this.root, name);
    return existsSync(file) && readFileSync(file, "utf8") === text;
  }

  private *currentThenKept(): Generator<Build> {
    yield* this.newestFirst(this.folder);
    if (this.keptFolder !== undefined) yield* this.newestFirst(this.keptFolder);
  }

  private *newestFirst(folder: string): Generator<Build> {
    const files = (existsSync(folder) ? readdirSync(folder) : [])
      .filter((name) => name.endsWith(".json") && !name.endsWith(".output.json"))
      .map((name) => path.join(folder, name))
      .map((file) => ({ file, time: statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
      .sort((a, b) => b.time - a.time)
      .map(({ file }) => file);
    // A file's name is a hash of the compiler's input, so what was read under it stays true.
    const builds = new Map(files.map((file) => [file, this.builds.get(folder)?.get(file)]));
    this.builds.set(folder, builds);
    for (const file of files) {
      const build = builds.get(file) ?? this.tryToRead(file);
      builds.set(file, build);
      if (build !== undefined) yield build;
    }
  }

  /** A compiler that is running has files half written. Their contracts have no source until it ends. */
  private tryToRead(file: string): Build | undefined {
    try {
      return readBuild(file, this.root, this.folders);
    } catch (error) {
      if (error instanceof SyntaxError || (error as { code?: string }).code === "ENOENT") return undefined;
      throw error;
    }
  }
}

/** A library may be in several builds, and be called in only one of them. */
function shareCallers(known: SourceFile, other: SourceFile): void {
  for (const [index, definition] of known.outline.functions.entries())
    definition.isDead &&= other.outline.functions[index].isDead;
}
