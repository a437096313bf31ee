// Taken now, so that a test's fake timers cannot change it.
const sinceStart = performance.now.bind(performance);
const { timeOrigin } = performance;

/** In milliseconds, and the same in every thread. */
export const now = (): number => timeOrigin + sinceStart();

export const OUT_OF_TIME = "the budget ran out, which --explore-seconds raises";

const QUIET_MS = 5000;

/** Prints a line whenever work has gone on for a while with nothing else to see. */
export class Progress {
  private since = now();

  restart(): void {
    this.since = now();
  }

  report(text: string): void {
    if (now() - this.since < QUIET_MS) return;
    console.error(`  … ${text}`);
    this.restart();
  }
}
