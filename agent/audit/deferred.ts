import type { Logger } from '../../telemetry/logger.ts';
import { continueTrace } from '../../telemetry/tracing.ts';

const RETRY_MS = 2000;

/** Work that runs a moment after it is asked for, never twice at once, and again if it fails. Idle, it has no timer. */
export class Deferred {
  private readonly work: () => Promise<void>;
  private readonly options: { delayMs: number; log: Logger; failure: string };
  private timer?: NodeJS.Timeout;
  private running?: Promise<void>;
  private wanted = false;
  private stopped = false;

  constructor(options: Deferred['options'], work: () => Promise<void>) {
    this.options = options;
    this.work = work;
  }

  request(delayMs = this.options.delayMs): void {
    this.wanted = true;
    if (this.timer || this.running || this.stopped) return;
    this.timer = setTimeout(() => void this.run(), delayMs).unref();
  }

  /** Makes one last attempt at whatever was asked for. */
  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.timer);
    await this.running;
    if (this.wanted) await this.run();
  }

  private async run(): Promise<void> {
    [this.timer, this.wanted] = [undefined, false];
    let { delayMs } = this.options;
    // The timer inherits the trace of whichever call asked first, and this work is no part of it.
    this.running = continueTrace(undefined, this.work).catch((err: unknown) => {
      this.options.log.warn({ err }, this.options.failure);
      [this.wanted, delayMs] = [true, RETRY_MS];
    });
    await this.running;
    this.running = undefined;
    if (this.wanted) this.request(delayMs);
  }
}
