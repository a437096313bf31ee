import { now } from "../model/progress";
import { collector, finishTrials, handOver, startTest } from "./session";

interface Runnable {
  fullTitle(): string;
  timeout(): number;
  timeout(milliseconds: number): void;
}

interface Context {
  currentTest: Runnable & { state?: string };
  timeout(milliseconds: number): void;
}

/** Mocha's root hooks, which tell the checker which test is running. A parallel run loads this file in each worker. */
export const mochaHooks = {
  beforeEach(this: Context): void {
    const test = this.currentTest;
    startTest(test.fullTitle(), (work) => (test.state === undefined ? withClockStopped(test, work) : work()));
  },
  async afterEach(this: Context): Promise<void> {
    this.timeout(0);
    await finishTrials();
    collector.endTest();
  },
  async afterAll(this: Context): Promise<void> {
    this.timeout(0);
    await finishTrials();
    handOver();
  },
};

async function withClockStopped(test: Runnable, work: () => Promise<void>): Promise<void> {
  const allowed = test.timeout();
  const start = now();
  test.timeout(0);
  await work();
  if (allowed > 0) test.timeout(Math.ceil(allowed + now() - start));
}
