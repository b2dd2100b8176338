import { setTimeout as sleep } from 'node:timers/promises';
import { type Context, contextOf } from '../core/context';
import type { Fault } from '../core/fault';
import { type Nature, STATELESS, type Wait } from '../core/nature';
import type { Resource } from '../core/ownership';
import type { Description } from '../core/protocol';
import { type Origin, Transform } from '../core/stage';
import { warn } from '../support/errors';
import { Queue } from '../support/queue';
import { defer, throwLater } from '../support/schedule';
import type { Backend, Plan } from './backend';
import { Batch } from './batch';
import type { Copier } from './copier';

/** The milliseconds that a cancellation waits for the backend. Redis may be away, or a thread stuck in a system call. */
const LONGEST_CLOSING = 1000;

/**
 * Cuts its input into batches, has a backend map them, and sends the results. It reads ahead by
 * `maxInFlight` batches and one more, which fills while it waits for room.
 */
export class OffloadStage<In, Out, C extends Copier = Copier> extends Transform<In, Out> implements Resource {
  context: Context | undefined = undefined;
  /** Every batch that has filled and is not yet read, in the source's order. */
  private readonly batches: Batch<C>[] = [];
  /** Where order does not matter, the batches that are back, in the order that they came. */
  private readonly arrivals = new Queue<Batch<C>>();
  private filling: Batch<C>;
  /** Whether the batch that is filling has waited a turn, and so goes as it is. */
  private isDue = false;
  private size: number;
  private unanswered = 0;
  private backend: Backend<C> | undefined = undefined;
  private state: 'unread' | 'running' | 'broken' | 'closed' = 'unread';

  constructor(
    name: string,
    source: Origin<In>,
    private readonly plan: Plan<C>,
  ) {
    super(name, source);
    this.size = plan.batchSize ?? 1;
    this.filling = new Batch(plan.newCopier);
    this.output.own(this);
  }

  get nature(): Nature {
    return { ...STATELESS, errors: 'holds', holds: this.untilClear.bind(this) };
  }

  get isOpen(): boolean {
    return this.state !== 'unread';
  }

  override value(value: In): void {
    this.filling.addValue(value);
    this.afterAdding();
  }

  override error(fault: Fault): void {
    this.filling.addError(fault);
    this.afterAdding();
  }

  override end(): void {
    this.dispatchIfDue();
    this.output.run();
  }

  override produce(): void {
    if (this.state === 'unread') this.state = 'running';
    this.refill();
    while (this.output.ready) {
      const batch = this.plan.ordered ? this.batches[0] : this.arrivals.at(0);
      if (batch?.state !== 'back') break;
      // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on this
      contextOf(this).run(this.sendResults, this, batch);
    }
    if (this.batches.length === 0 && this.input === undefined && this.state === 'running') this.complete();
  }

  override stall(): void {
    // The backend is kept busy while the reader works, for as long as there is room.
  }

  close(): Promise<void> | undefined {
    this.filling = new Batch(this.plan.newCopier);
    const closing = this.closeBackend(false)?.catch(warn);
    return closing && Promise.race([closing, sleep(LONGEST_CLOSING, undefined, { ref: false })]);
  }

  private *untilClear(): Wait {
    const { batches, filling } = this;
    const newest = filling.entries.length > 0 ? filling.place : filling.place - 1;
    while (this.filling.place <= newest || (batches[0]?.place ?? Infinity) <= newest) yield;
  }

  override describe(): Description {
    if (this.unanswered === 0) return {};
    const inFlight = this.batches.filter(({ state }) => state !== 'waiting').length;
    const count = `${inFlight} of ${this.plan.maxInFlight} batches are in flight`;
    return { waitingFor: `${(this.backend as Backend<C>).waitingFor()} (${count})` };
  }

  private get hasRoom(): boolean {
    return this.filling.hasRoom(this.size, this.plan.mostBytes);
  }

  private afterAdding(): void {
    const { filling } = this;
    if (!this.hasRoom) {
      this.dispatchIfDue();
      if (this.filling !== filling) return;
      this.input?.pause();
    }
    if (filling.entries.length > 1) return;
    defer(() => {
      if (this.filling !== filling) return;
      this.isDue = true;
      this.refill();
    });
  }

  private refill(): void {
    this.dispatchIfDue();
    if (this.state === 'running' && this.hasRoom) this.input?.resume();
  }

  private dispatchIfDue(): void {
    const { filling: batch, batches, plan } = this;
    if (this.state !== 'running' || batch.entries.length === 0 || batches.length >= plan.maxInFlight) return;
    if (this.hasRoom && !this.isDue && this.input !== undefined) return;
    this.filling = new Batch(plan.newCopier, batch.place + 1);
    this.isDue = false;
    batches.push(batch);
    this.dispatch(batch).catch(throwLater);
  }

  /** Sends out again, at the current size, what was handed back and is among the next `maxInFlight` batches. */
  private dispatchWaiting(): void {
    const { batches, plan } = this;
    for (let place = 0; place < plan.maxInFlight && this.state !== 'closed'; place++) {
      const rest = batches[place];
      if (rest === undefined) return;
      if (rest.state !== 'waiting') continue;
      const batch = rest.takeFirst(this.size);
      batches.splice(place, rest.entries.length === 0 ? 1 : 0, batch);
      this.dispatch(batch).catch(throwLater);
    }
  }

  private async dispatch(batch: Batch<C>): Promise<void> {
    batch.state = 'out';
    try {
      const rest = batch.receive(await this.map(batch));
      if (rest !== undefined) {
        this.batches.splice(this.batches.indexOf(batch) + 1, 0, rest);
        this.dispatchWaiting();
      }
    } catch (error) {
      batch.breakWith(error);
      if (this.state === 'running') this.state = 'broken';
    }
    if (!this.plan.ordered) this.arrivals.push(batch);
    this.output.run();
  }

  private async map({ items, copier }: Batch<C>): Promise<unknown[]> {
    if (items.length === 0) return [];
    const { plan } = this;
    this.backend ??= plan.open((error) => {
      this.output.fail(error);
    });
    const isAdaptive = plan.batchSize === undefined;
    this.unanswered++;
    try {
      const { results, load } = await this.backend.run({
        items,
        copier,
        mayCutShort: isAdaptive && items.length > 1,
      });
      if (isAdaptive && load !== undefined) {
        // It grows by steps, since the first items may be lighter than the rest.
        const ideal = Math.floor(results.length / load);
        this.size = Math.max(1, Math.min(ideal, this.size * 2, plan.largestBatch));
      }
      return results;
    } finally {
      this.unanswered--;
    }
  }

  private sendResults(batch: Batch<C>): void {
    const { output, batches } = this;
    const { entries } = batch;
    while (output.ready && batch.sent < entries.length) output.sendHeld(entries[batch.sent++] as Out);
    if (batch.sent < entries.length) return;
    batches.splice(batches.indexOf(batch), 1);
    if (!this.plan.ordered) this.arrivals.shift();
    if (batch.isLast) {
      output.finish();
      return;
    }
    this.dispatchWaiting();
    this.refill();
  }

  /** The end waits for the backend to close, so that a program may exit as soon as it comes. */
  private complete(): void {
    const finish = (): void => {
      this.output.finish();
    };
    const closing = this.closeBackend(true);
    if (closing === undefined) finish();
    else closing.catch(warn).then(finish).catch(throwLater);
  }

  private closeBackend(isComplete: boolean): Promise<void> | undefined {
    if (this.state === 'closed') return undefined;
    this.state = 'closed';
    return this.backend?.close(isComplete);
  }
}
