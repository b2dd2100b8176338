import { setTimeout as sleep } from 'node:timers/promises';
import type { Job, Worker } from 'bullmq';
import { failAt, mapBatch, type Reply } from '../offload/reply';
import type { Address } from './address';
import { jsonErrorOf, type Payload, refusalOf, type StoredReply, VERSION } from './format';
import { Link, type Peers } from './redis';

/** How many lost workers a batch outlives. There is a limit because the batch may be what kills them. */
const MOST_STALLS = 3;

interface Settings {
  readonly queue: string;
  readonly transform: (item: unknown) => unknown;
  readonly concurrency: number;
  readonly lockDuration: number;
  readonly onError: (error: Error) => void;
}

/** A BullMQ worker that answers batches. */
export class QueueWorker {
  private readonly link: Link;
  private worker: Worker | undefined = undefined;
  private isClosed = false;
  /** Whether Redis refused the last reply. */
  private isRefused = false;
  private lastTrouble: string | undefined = undefined;

  constructor(
    private readonly peers: Peers,
    address: Address,
    private readonly settings: Settings,
  ) {
    this.link = new Link('serve', peers, address);
  }

  async start(): Promise<void> {
    const { queue, concurrency, lockDuration } = this.settings;
    await this.link.open().catch((error: unknown) => {
      if (!this.isClosed) throw error;
    });
    if (this.isClosed) return;
    this.worker = new this.peers.bullmq.Worker(queue, (job) => this.answer(job), {
      connection: this.link.client,
      concurrency,
      lockDuration,
      stalledInterval: Math.min(Math.ceil(lockDuration / 2), 5000),
      maxStalledCount: MOST_STALLS,
      // In seconds: how long a job waits if the wake-up for it was lost with a connection.
      drainDelay: 1,
      removeOnComplete: { count: 0 },
    });
    this.worker.on('error', this.report.bind(this));
    this.link.client.on('ready', () => (this.lastTrouble = undefined));
  }

  async close(): Promise<void> {
    const { link, worker } = this;
    this.isClosed = true;
    const closed = worker?.close().then(() => true) ?? Promise.resolve(true);
    // BullMQ would wait for ever for a Redis that is away. The batches in hand then go to other workers.
    while (!(await Promise.race([closed, sleep(100, false, { ref: false })]))) {
      if (!link.isUp || !(await link.isPrompt(link.client.ping()))) break;
    }
    link.client.disconnect();
    await closed;
  }

  private async answer(job: Job): Promise<void> {
    // Only its id is left of a job that has expired.
    if ((job.name as string | undefined) === undefined) return;
    const refusal = refusalOf(job.data);
    if (refusal !== undefined) throw new this.peers.bullmq.UnrecoverableError(refusal);
    const payload = job.data as Payload;
    const mayRetry = job.attemptsMade + 1 < (job.opts.attempts ?? 1);
    // The function may change its item, which the next attempt must get as it was.
    const reply = await this.map(mayRetry ? structuredClone(payload) : payload);
    if (reply.failures.length > 0 && mayRetry) {
      await job.updateData({ ...payload, progress: reply });
      throw new Error(`${reply.failures.length} of ${payload.items.length} items failed`);
    }
    await this.send(payload.replyTo, reply);
  }

  /**
   * The job's completion follows on the same connection, so a round trip is saved by not waiting: were the
   * reply refused, its producer would add the job again. After a refusal it waits, so that the job fails.
   */
  private async send(replyTo: string, reply: StoredReply): Promise<void> {
    const sent = this.link.client.xadd(replyTo, 'NOMKSTREAM', '*', 'reply', JSON.stringify(reply));
    const noted = sent.then(
      () => (this.isRefused = false),
      () => (this.isRefused = true),
    );
    if (this.isRefused) await Promise.all([sent, noted]);
  }

  /** Maps the items, or on a later attempt those that have failed so far. */
  private async map({ batch, items, progress }: Payload): Promise<StoredReply> {
    const places = progress?.failures.map(([index]) => index);
    const reply = await mapBatch(places?.map((index) => items[index]) ?? items, this.settings.transform);
    const absent = screen(reply);
    if (progress === undefined) return { version: VERSION, batch, ...reply, absent };
    const placeOf = (index: number): number => places?.[index] as number;
    reply.results.forEach((result, index) => (progress.results[placeOf(index)] = result));
    return {
      ...progress,
      failures: reply.failures.map(([index, failure]) => [placeOf(index), failure]),
      absent: [...progress.absent, ...absent.map(placeOf)],
      milliseconds: progress.milliseconds + reply.milliseconds,
    };
  }

  /** Tells of each trouble once, not at every try to connect again. */
  private report(cause: Error): void {
    const error = this.link.failure(cause);
    if (this.isClosed || error.message === this.lastTrouble) return;
    this.lastTrouble = error.message;
    this.settings.onError(error);
  }
}

/** Fails the results that JSON would change, and gives the positions of those that are `undefined`. */
function screen(reply: Reply): number[] {
  const absent: number[] = [];
  reply.results.forEach((result, index) => {
    if (result === undefined) absent.push(index);
    const error = jsonErrorOf('serve', 'result', result ?? null);
    if (error !== undefined) failAt(reply, index, error);
  });
  return absent;
}
