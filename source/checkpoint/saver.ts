import { Fault } from '../core/fault';
import type { Release, Resource } from '../core/ownership';
import { throwLater } from '../support/schedule';

/** Calls `save` with one value at a time. Of those that are offered meanwhile, it keeps the newest. */
export class Saver<T> implements Resource {
  /** The call under way. */
  private saving: Promise<unknown> | undefined = undefined;
  private next: { value: T } | undefined = undefined;
  private isClosed = false;
  private isAborted = false;

  constructor(
    private readonly save: (value: T) => unknown,
    /** Called when a save is over, with its fault if it has failed. */
    private readonly settled: (fault?: Fault) => void,
  ) {}

  get isOpen(): boolean {
    return this.saving !== undefined;
  }

  /** True if a value waits for an earlier one to be saved. */
  get isBehind(): boolean {
    return this.next !== undefined;
  }

  offer(value: T): void {
    this.next = { value };
    if (this.saving === undefined) this.start();
  }

  /** Calls `save` no more, not even for a value that has been offered. */
  abort(): void {
    this.isAborted = true;
  }

  /** Starts no more saves. The one under way is a clean-up, so that no later run's save can overlap it. */
  close(cause?: Release): Promise<unknown> | undefined {
    if (cause?.isAbort === true) this.abort();
    this.isClosed = true;
    return this.saving;
  }

  private start(): void {
    const { next, save } = this;
    this.next = undefined;
    if (next === undefined || this.isClosed) return;
    // A result that went out in a promise, as to `for await`, reaches its consumer first.
    this.saving = Promise.resolve().then(() => (this.isAborted ? undefined : save(next.value)));
    this.saving
      .then(
        () => {
          this.conclude(undefined);
        },
        (error: unknown) => {
          this.conclude(new Fault(error));
        },
      )
      .catch(throwLater);
  }

  private conclude(fault: Fault | undefined): void {
    this.saving = undefined;
    if (this.isClosed) return;
    if (fault === undefined) this.start();
    else this.isClosed = true;
    this.settled(fault);
  }
}
