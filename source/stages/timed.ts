import { Transform } from '../core/stage';
import { startTimer } from '../support/schedule';

/** A transform with one timer, which counts as a resource while it runs and never fires late. */
export class Timed<In, Out = In> extends Transform<In, Out> {
  private cancelTimer: (() => void) | undefined = undefined;

  override get holdsResource(): boolean {
    return this.isTiming;
  }

  protected get isTiming(): boolean {
    return this.cancelTimer !== undefined;
  }

  override dispose(): void {
    this.stopTimer();
  }

  /** Starts the timer, in place of any that is running. */
  protected startTimer(milliseconds: number, task: () => void): void {
    this.stopTimer();
    if (this.output.finished) return;
    this.cancelTimer = startTimer(milliseconds, () => {
      this.cancelTimer = undefined;
      task();
    });
  }

  protected stopTimer(): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
  }
}
