import { Fault } from '../core/fault';
import { type Origin, Transform } from '../core/stage';
import { attempt, warn } from '../support/errors';
import { Queue } from '../support/queue';
import { defer, throwLater } from '../support/schedule';

/** What became of a batch. */
export interface Outcome {
  /** For each item, its result or a `Fault`. */
  readonly results: unknown[];
  /** How heavy the batch proved, where 1 is ideal. Absent if that was not measured. */
  readonly load?: number;
}

/** Somewhere else to map batches. */
export interface Backend {
  /** Rejects only if nothing more can be mapped, which ends the stream. */
  run(items: unknown[]): Promise<Outcome>;
  /** Frees everything. Called once; `isComplete` if no batch is still out. */
  close(isComplete: boolean): Promise<void>;
  /** Completes "waiting for …" while batches are out. */
  waitingFor(): string;
}

export interface Plan {
  readonly ordered: boolean;
  /** Follows the measured load if absent. */
  readonly batchSize: number | undefined;
  /** The most items in a batch whose size follows the load. */
  readonly largestBatch: number;
  /** How many batches may be out, or back but not yet read. */
  readonly maxInFlight: number;
  /** Called for the first batch. `report` sends an error that belongs to no item. */
  open(report: (error: unknown) => void): Backend;
}

/** Runs the items that are not errors, and puts their results back among the errors. */
export async function aroundErrors(items: unknown[], run: Backend['run']): Promise<Outcome> {
  if (!items.some((item) => item instanceof Fault)) return run(items);
  const values = items.filter((item) => !(item instanceof Fault));
  if (values.length === 0) return { results: items };
  const { results, load } = await run(values);
  let next = 0;
  return { results: items.map((item) => (item instanceof Fault ? item : results[next++])), load };
}

/** The outcome of a batch that failed as a whole: an error for each item. */
export function failEach(items: unknown[], makeError: (value: unknown) => unknown): Outcome {
  return { results: items.map((value) => new Fault(makeError(value))) };
}

interface Batch {
  results: unknown[] | undefined;
  /** How many of the results have been sent. */
  sent: number;
  /** The backend broke on this batch, so the stream ends after it. */
  isLast: boolean;
}

/**
 * Cuts its input into batches, has a backend map them, and sends the results. It reads ahead by
 * `maxInFlight` batches and one more, which fills while it waits for room.
 */
export class OffloadStage<In, Out> extends Transform<In, Out> {
  /** In order, every batch in flight; otherwise only those that are back. */
  private readonly queue = new Queue<Batch>();
  private filling: unknown[] = [];
  /** Whether the batch that is filling has waited a turn, and so goes as it is. */
  private isDue = false;
  private size: number;
  private inFlight = 0;
  private unanswered = 0;
  private backend: Backend | undefined = undefined;
  private state: 'unread' | 'running' | 'broken' | 'closed' = 'unread';

  constructor(
    name: string,
    source: Origin<In>,
    private readonly plan: Plan,
  ) {
    super(name, source);
    this.size = plan.batchSize ?? 1;
  }

  override get holdsResource(): boolean {
    return this.state !== 'unread';
  }

  override value(value: In): void {
    this.take(value);
  }

  override error(error: unknown): void {
    this.take(new Fault(error));
  }

  override end(): void {
    this.dispatchIfDue();
    this.output.run();
  }

  override produce(): void {
    if (this.state === 'unread') this.state = 'running';
    this.refill();
    while (this.output.ready) {
      const batch = this.queue.at(0);
      if (batch?.results === undefined) break;
      this.sendResults(batch, batch.results);
    }
    if (this.inFlight === 0 && this.input === undefined && this.state === 'running') this.complete();
  }

  override stall(): void {
    // The backend is kept busy while the reader works, for as long as there is room.
  }

  override dispose(): void {
    this.filling = [];
    attempt(() => this.close(false));
  }

  override waitingFor(): string | undefined {
    if (this.unanswered === 0) return undefined;
    return `${(this.backend as Backend).waitingFor()} (${this.inFlight} of ${this.plan.maxInFlight} batches are in flight)`;
  }

  private take(item: unknown): void {
    const { filling } = this;
    const count = filling.push(item);
    if (count >= this.size) {
      this.dispatchIfDue();
      if (this.filling !== filling) return;
      this.input?.pause();
    }
    if (count > 1) return;
    defer(() => {
      if (this.filling !== filling) return;
      this.isDue = true;
      this.refill();
    });
  }

  private refill(): void {
    this.dispatchIfDue();
    if (this.state === 'running' && this.filling.length < this.size) this.input?.resume();
  }

  private dispatchIfDue(): void {
    const { filling: items, plan } = this;
    if (this.state !== 'running' || items.length === 0 || this.inFlight >= plan.maxInFlight) return;
    if (items.length < this.size && !this.isDue && this.input !== undefined) return;
    this.filling = [];
    this.isDue = false;
    this.inFlight++;
    const batch: Batch = { results: undefined, sent: 0, isLast: false };
    if (plan.ordered) this.queue.push(batch);
    aroundErrors(items, (values) => this.run(values))
      .catch((error: unknown): Outcome => {
        batch.isLast = true;
        if (this.state === 'running') this.state = 'broken';
        return { results: [new Fault(error)] };
      })
      .then(({ results }) => {
        batch.results = results;
        if (!plan.ordered) this.queue.push(batch);
        this.output.run();
      })
      .catch(throwLater);
  }

  private async run(values: unknown[]): Promise<Outcome> {
    this.backend ??= this.plan.open((error) => {
      this.output.fail(error);
    });
    this.unanswered++;
    try {
      const outcome = await this.backend.run(values);
      if (this.plan.batchSize === undefined && outcome.load !== undefined) {
        // It grows by steps, since the first items may be lighter than the rest.
        const ideal = Math.floor(values.length / outcome.load);
        this.size = Math.max(1, Math.min(ideal, this.size * 2, this.plan.largestBatch));
      }
      return outcome;
    } finally {
      this.unanswered--;
    }
  }

  private sendResults(batch: Batch, results: unknown[]): void {
    const { output } = this;
    while (output.ready && batch.sent < results.length) output.sendHeld(results[batch.sent++] as Out);
    if (batch.sent < results.length) return;
    this.queue.shift();
    this.inFlight--;
    if (batch.isLast) output.finish();
    else this.refill();
  }

  /** The end waits for the backend to close, so that a program may exit as soon as it comes. */
  private complete(): void {
    const finish = (): void => {
      this.output.finish();
    };
    const closing = this.close(true);
    if (closing === undefined) finish();
    else closing.catch(warn).then(finish).catch(throwLater);
  }

  private close(isComplete: boolean): Promise<void> | undefined {
    if (this.state === 'closed') return undefined;
    this.state = 'closed';
    return this.backend?.close(isComplete);
  }
}
