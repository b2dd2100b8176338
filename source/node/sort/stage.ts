import { Fault } from '../../core/fault';
import { type Nature, OUT_OF_SIGHT } from '../../core/nature';
import type { Resource } from '../../core/ownership';
import type { Description } from '../../core/protocol';
import { type Origin, Transform } from '../../core/stage';
import { ignore } from '../../support/guards';
import { throwLater } from '../../support/schedule';
import type { Sorter } from './sorter';

/** Feeds a sorter, holding its source back during each spill, and then sends what the sorter gives. */
export class SortStage<T> extends Transform<T> implements Resource {
  private state: 'unread' | 'idle' | 'working' | 'closed' = 'unread';
  private sorted: unknown[] = [];
  private sent = 0;

  constructor(
    source: Origin<T>,
    private readonly sorter: Sorter,
  ) {
    super('sortOnDisk', source);
    this.output.own(this);
  }

  get nature(): Nature {
    return OUT_OF_SIGHT;
  }

  get isOpen(): boolean {
    return this.state !== 'unread';
  }

  override value(value: T): void {
    try {
      this.sorter.add(value);
    } catch (error) {
      this.output.fail(error, { value });
      return;
    }
    if (!this.sorter.isFull) return;
    this.input?.pause();
    this.waitFor(this.sorter.spill().then(() => []));
  }

  override end(): void {
    this.output.run();
  }

  override produce(): void {
    if (this.state === 'unread') this.state = 'idle';
    const { output, sorted } = this;
    while (output.ready && this.sent < sorted.length) output.send(sorted[this.sent++] as T);
    if (!output.ready || this.state !== 'idle') return;
    if (this.input === undefined) this.waitFor(this.sorter.next());
    else this.input.resume();
  }

  close(): Promise<void> {
    this.state = 'closed';
    this.sorted = [];
    return this.sorter.close();
  }

  override describe(): Description {
    const waitingFor = this.state === 'working' ? 'to sort on disk' : undefined;
    return { waitingFor, heldCount: this.sorter.heldCount + this.sorted.length - this.sent };
  }

  /** `work` gives the values to send next, or `undefined` if there are no more. */
  private waitFor(work: Promise<unknown[] | undefined>): void {
    this.state = 'working';
    work
      .then(
        async (sorted) => {
          if (sorted === undefined) await this.conclude(undefined);
          else this.resumeWith(sorted);
        },
        (error: unknown) => this.conclude(Fault.fatal(error)),
      )
      .catch(throwLater);
  }

  private resumeWith(sorted: unknown[]): void {
    if (this.state === 'closed') return;
    this.state = 'idle';
    this.sorted = sorted;
    this.sent = 0;
    this.output.run();
  }

  /** The files go first, so that whoever hears of the end, or of a full disk, finds the room freed. */
  private async conclude(fault: Fault | undefined): Promise<void> {
    // If this fails, the consumer hears of it from `close`.
    await this.sorter.close().catch(ignore);
    if (this.state === 'closed') return;
    if (fault === undefined) this.output.finish();
    else this.output.finishWith(fault);
  }
}
