import { collector, handOver, startTest } from "./session";

/** Mocha's root hooks, which tell the checker which test is running. A parallel run loads this file in each worker. */
export const mochaHooks = {
  beforeEach(this: { currentTest: { fullTitle(): string } }): void {
    startTest(this.currentTest.fullTitle());
  },
  afterEach: (): void => collector.endTest(),
  afterAll: (): void => handOver(),
};
