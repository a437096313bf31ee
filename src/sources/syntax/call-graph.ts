import { alwaysActs } from "../placing/actions";
import type { SourceFile } from "../source-file";
import type { Position } from "../source-map";
import { contains } from "../span";
import type { FheCall } from "./calls";
import type { Definition } from "./outline";

/** A parameter, or a member of one, that FHE.sol takes for an encrypted input. */
export interface InputUse {
  name: string;
  /** `euint32` */
  type: string;
  /** The name of its proof. Absent if it is `bytes`, which have the signature in them. */
  proof?: string;
  isBatched: boolean;
}

/** Which function of one build calls which. */
export class CallGraph {
  private readonly functions = new Map<number, { definition: Definition; source: SourceFile }>();

  constructor(private readonly sources: SourceFile[]) {
    for (const source of sources)
      for (const definition of source.outline.functions) this.functions.set(definition.id, { definition, source });
  }

  /** Those that call FHE.sol to compute, grant, or read or verify a decryption, and the entries that lead to one. */
  actingFunctions(): Definition[] {
    const all = this.all();
    const acts = ({ name }: FheCall): boolean => alwaysActs(name) || name.startsWith("getDecryptResult");
    const direct = all.filter(({ id }) => this.fheCallsIn(id).some(acts));
    const leading = new Set(direct);
    for (const { id, overrides } of leading)
      for (const caller of all)
        if (caller.callees.some((callee) => callee === id || overrides.includes(callee))) leading.add(caller);
    // A view is called, not mined, so the checker could never see it run.
    return [...direct, ...[...leading].filter(({ isEntry }) => isEntry)].filter(({ isView }) => !isView);
  }

  /** Those that nothing leads to. */
  deadFunctions(): Definition[] {
    const all = this.all();
    const entries = all.flatMap(({ id, isEntry }) => (isEntry ? id : []));
    const live = this.reachedFrom([...entries, ...this.sources.flatMap(({ outline }) => outline.calledOutside)], all);
    return all.filter(({ id }) => !live.has(id));
  }

  /**
   * A function and all that it may lead to.
   * @param members The functions of the contract that it runs in, which may override those that it names.
   */
  behind(id: number, members: Definition[]): Array<Definition & Position> {
    return [...this.reachedFrom([id], members)].flatMap((each) => {
      const found = this.functions.get(each);
      return found ? { ...found.definition, source: found.source } : [];
    });
  }

  /** Follows a function's parameters through its internal calls. */
  inputUsesIn(id: number, callers: number[] = []): InputUse[] {
    const { passes = [] } = this.functions.get(id)?.definition ?? {};
    const passed = (callers.includes(id) ? [] : passes).flatMap(({ callee, names }) => {
      const { parameters = [] } = this.functions.get(callee)?.definition ?? {};
      // A member of a struct keeps its name.
      const outer = (name: string): string => names[parameters.indexOf(name)] ?? name;
      return this.inputUsesIn(callee, [...callers, id]).map((use) => ({
        ...use,
        name: outer(use.name),
        proof: use.proof && outer(use.proof),
      }));
    });
    return [...this.fheCallsIn(id).flatMap(inputUseOf), ...passed];
  }

  private all(): Definition[] {
    return [...this.functions.values()].map(({ definition }) => definition);
  }

  private reachedFrom(ids: number[], members: Definition[]): Set<number> {
    const overriders = members.filter(({ overrides }) => overrides.length > 0);
    const reached = new Set(ids);
    for (const id of reached) {
      for (const callee of this.functions.get(id)?.definition.callees ?? []) reached.add(callee);
      for (const other of overriders) if (other.overrides.includes(id)) reached.add(other.id);
    }
    return reached;
  }

  private fheCallsIn(id: number): FheCall[] {
    const { definition, source } = this.functions.get(id) ?? {};
    return source?.outline.fheCalls.filter((call) => contains(definition!, call)) ?? [];
  }
}

function inputUseOf({ name: called, operands, isBatching: isBatched }: FheCall): InputUse[] {
  const type = /^asE(bool|address|uint\d+)/.exec(called)?.[1];
  const [name, proof] = operands.map((operand) => operand.name);
  const isInput = type !== undefined && /^bytes (memory|calldata)/.test(operands.at(-1)?.type ?? "");
  return isInput && name !== undefined && (proof || operands.length === 1)
    ? [{ name, type: `e${type}`, proof, isBatched }]
    : [];
}
