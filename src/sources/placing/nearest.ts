import { type Action, endsIn } from "./actions";
import type { ExternalCall, FheCall } from "../syntax/calls";
import type { Position } from "../source-map";
import { contains, innermost, type Span } from "../span";
import type { Write } from "../syntax/writes";

/** The call of FHE.sol at a position, or else one in the same statement that could have been the one to act. */
export function fheCallNear(position: Position, action: Action): FheCall | undefined {
  const { fheCalls } = position.source.outline;
  const exact = fheCalls.find(({ start, end }) => start === position.start && end === position.end);
  return (
    exact ??
    nearest(
      fheCalls.filter(({ name }) => endsIn(name, action)),
      position,
    )
  );
}

/** The write around a position, or else one in the same statement. */
export function writeNear(position: Position): Write | undefined {
  return nearest(position.source.outline.writes, position);
}

export function externalCallNear(position: Position): ExternalCall | undefined {
  return nearest(position.source.outline.externalCalls, position);
}

function nearest<Item extends Span>(items: Item[], position: Position): Item | undefined {
  const statement = innermost(position.source.outline.statements, position) ?? position;
  return innermost(items, position) ?? items.find((item) => contains(statement, item));
}
