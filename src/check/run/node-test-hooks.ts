import { createHook } from "node:async_hooks";
import { afterEach, beforeEach } from "node:test";
import { collector, finishTrials, startTest } from "./session";

/**
 * Tells the checker which test of node:test is running, in a run that is about to start in this process.
 * @returns A function to call when no run is to come.
 */
export function followNodeTests(): () => void {
  // Hooks that are added before a run has its root start a run of their own, and later ones miss the first suites.
  // Nothing announces that moment but the root's own creation as an async resource.
  const watch = createHook({
    init(_, type) {
      if (type !== "Test") return;
      watch.disable();
      queueMicrotask(addHooks);
    },
  }).enable();
  return () => void watch.disable();
}

function addHooks(): void {
  const open: string[] = [];
  beforeEach((test) => {
    open.push((test as { fullName: string }).fullName.replaceAll(" > ", " "));
    startTest(open.at(-1)!);
  });
  afterEach(async () => {
    await finishTrials();
    open.pop();
    if (open.length === 0) collector.endTest();
    else startTest(open.at(-1)!);
  });
}
