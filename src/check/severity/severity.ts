import type { CallSummary, Grade, Grounds, KnownCalls } from "../model/grounds";

/** Why a stranger cannot choose the inputs of such a call, if it cannot. */
export function barrierTo({ title, reach, isMock }: CallSummary): string | undefined {
  if (isMock) return `it takes another input to ${title}, a function of a mock or test contract`;
  const isClosed = reach === "privileged" || reach === "deployer";
  return isClosed ? `it takes another input to ${title}, which only a privileged account can give` : undefined;
}

export function gradeOf(grounds: Grounds, calls: KnownCalls): Grade {
  const { isHarmful, mock, isUnused, scarceToken, confinedTo } = grounds;
  const own: CallSummary | undefined = calls[grounds.call];
  const changed = (grounds.changed ?? []).flatMap((kind) => calls[kind] ?? []);
  // If the call only settles what others put in, their calls decide the severity, and not who may settle.
  const blamed = changed.length === 0 || own?.hasInput ? own : undefined;
  const setters = confinedTo?.map((variable) =>
    Object.values(calls).find(({ reach, sets }) => reach === "anyone" && sets.includes(variable)),
  );

  const lowBecause = [
    mock && `it is in a function of ${mock}, a mock or test contract`,
    blamed?.reach === "privileged" && `only a privileged account can call ${blamed.title}`,
    ...changed.map(barrierTo),
    scarceToken && `it takes more than a trillion whole tokens of ${scarceToken}`,
    isUnused && "nothing uses the result again",
    setters?.every(Boolean) && `its sender can set that value outright, with ${setters[0]!.title}`,
  ].find((reason) => typeof reason === "string");
  if (lowBecause !== undefined) return { severity: "low", lowBecause };
  const isOpen = [blamed ?? [], changed].flat().every(({ reach }) => reach === "anyone");
  return { severity: isHarmful && isOpen ? "high" : "medium" };
}
