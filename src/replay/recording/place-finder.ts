import type { Action } from "../../sources/placing/actions";
import type { CompiledCode } from "../../sources/compiled-code";
import type { TimedAction } from "../../sources/placing/placer";
import type { ProjectSources } from "../../sources/project-sources";
import type { Position } from "../../sources/source-map";
import { Trail } from "../../sources/placing/trail";
import type { Frame } from "../evm/frame";
import type { Place } from "./recording";

interface Followed {
  code?: CompiledCode;
  delegator?: Place;
  actions: TimedAction[];
  places: Place[];
}

/** Tells where in the source a call acted. Only calls that touch an encrypted value are ever looked up. */
export class PlaceFinder {
  private readonly followed = new WeakMap<Frame, Followed>();

  constructor(private readonly sources?: ProjectSources) {}

  /** The place of what the call is doing now. Its stack is empty until `settle`. */
  of(frame: Frame, action: Action): Place {
    if (!this.followed.has(frame)) {
      this.followed.set(frame, {
        code: this.codeOf(frame),
        delegator: this.delegatorOf(frame),
        actions: [],
        places: [],
      });
    }
    const { code, delegator, actions, places } = this.followed.get(frame)!;
    actions.push({ ...action, steps: frame.trail!.length });
    places.push({ address: frame.message.address, code, stack: [], delegator });
    return places.at(-1)!;
  }

  /** For a call that has ended: what came after an action helps to place it. */
  settle(frame: Frame): void {
    const { code, actions = [], places = [] } = this.followed.get(frame) ?? {};
    const { kind, input } = frame.message;
    const entry = kind === "create" ? "constructor" : input.bytes.toString("hex", 0, 4) || "receive";
    code?.placer.place(entry, frame.trail!, actions).forEach((stack, index) => (places[index].stack = stack));
  }

  /** The call's present stack by the source map alone, worked out only if it is asked for. */
  roughly(frame: Frame): () => Position[] {
    const { trail = [] } = frame;
    const steps = trail.length;
    return () => new Trail(this.codeOf(frame)?.instructions ?? [], trail).stackAt(steps);
  }

  private delegatorOf({ message: { address, kind, parent } }: Frame): Place | undefined {
    if (kind !== "delegate") return undefined;
    return {
      address,
      code: this.codeOf(parent!),
      stack: this.roughly(parent!)(),
      delegator: this.delegatorOf(parent!),
    };
  }

  codeOf({ message }: Pick<Frame, "message">): CompiledCode | undefined {
    return this.sources?.recognise(message.program.hex, message.kind === "create" ? "creation" : "deployed");
  }
}
