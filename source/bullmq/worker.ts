import { setTimeout as sleep } from 'node:timers/promises';
import type { Job, Worker } from 'bullmq';
import { isOlder } from '../offload/peers';
import { strathError } from '../support/errors';
import { ignore } from '../support/guards';
import type { Address } from './address';
import { answerBatch } from './answer';
import { Connections, LONGEST_BLOCK, type Observer } from './connections';
import { type Payload, refusalOf, type StoredReply } from './format';
import type { Peers } from './peers';
import { OLDEST_REDIS, TICK } from './retrying-client';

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
export class QueueWorker implements Observer {
  private readonly connections: Connections;
  /** Set once it runs. BullMQ 5 crashes if closed in mid-start, and closing the connections is enough then. */
  private worker: Worker | undefined = undefined;
  private isClosed = false;
  /** Whether Redis took the last reply. */
  private wasAccepted = Promise.resolve(true);
  /** The messages that `onError` has had since Redis was last well. */
  private readonly reported = new Set<string>();

  constructor(
    private readonly peers: Peers,
    private readonly address: Address,
    private readonly settings: Settings,
  ) {
    this.connections = new Connections('serve', peers, address, this);
  }

  async start(): Promise<void> {
    try {
      await this.connections.open();
      await this.checkServer();
      if (!this.isClosed) await this.startWorker();
    } catch (error) {
      if (this.isClosed) return;
      await this.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    const { connections, worker } = this;
    this.isClosed = true;
    const closed = (async () => {
      await worker?.close().catch(ignore);
      await this.wasAccepted;
      return true;
    })();
    // BullMQ would wait for ever for a Redis that is away. The batches in hand then go to other workers.
    while (!(await Promise.race([closed, sleep(100, false, { ref: false })]))) {
      if (!(await this.isRedisThere())) break;
    }
    connections.close();
    await closed;
  }

  /** Tells of each trouble once, not at every try. */
  troubled(error: Error): void {
    if (this.isClosed || this.reported.has(error.message)) return;
    this.reported.add(error.message);
    try {
      this.settings.onError(error);
    } catch (thrown) {
      console.warn('Strath: serve: onError threw:', thrown);
    }
  }

  recovered(): void {
    if (this.reported.size > 0) this.reported.clear();
  }

  /** A connection that was merely cut is back within a tick. A refused ping is an answer too. */
  private async isRedisThere(): Promise<boolean> {
    const { connections } = this;
    if (!connections.isUp) await sleep(TICK);
    return connections.isUp && connections.isPrompt(connections.client.ping().catch(ignore));
  }

  private async checkServer(): Promise<void> {
    const { connections } = this;
    const version = /^redis_version:(.+)$/m.exec(await this.promptly(connections.client.info('server')))?.[1];
    if (version === undefined || !isOlder(version, OLDEST_REDIS)) return;
    const message = `serve needs Redis ${OLDEST_REDIS} or newer, and the one at ${connections.place} is ${version}`;
    throw strathError('OLD_PEER', message);
  }

  private async startWorker(): Promise<void> {
    const { queue, concurrency, lockDuration } = this.settings;
    const worker = new this.peers.bullmq.Worker(queue, (job) => this.answer(job), {
      connection: this.connections.client,
      prefix: this.address.prefix ?? 'bull',
      // Were its start-up to fail, its loop would meet that failure again and again with no pause.
      autorun: false,
      concurrency,
      lockDuration,
      stalledInterval: Math.min(Math.ceil(lockDuration / 2), 5000),
      maxStalledCount: MOST_STALLS,
      // In seconds: how long a job waits if the wake-up for it was lost with a connection.
      drainDelay: LONGEST_BLOCK / 1000,
      runRetryDelay: TICK,
      removeOnComplete: { count: 0 },
    });
    const report = (error: unknown): void => {
      this.troubled(this.connections.failure(error));
    };
    worker.on('error', report);
    await this.promptly(worker.waitUntilReady());
    if (this.isClosed) return;
    this.worker = worker;
    worker.run().catch(report);
  }

  private async promptly<T>(request: Promise<T>): Promise<T> {
    const { connections } = this;
    if (!(await connections.isPrompt(request.catch(ignore)))) throw connections.unreachable();
    return request.catch((error: unknown) => Promise.reject(connections.failure(error)));
  }

  private async answer(job: Job): Promise<void> {
    // Only its id is left of a job that has expired.
    if ((job.name as string | undefined) === undefined) return;
    const refusal = refusalOf(job.data);
    if (refusal !== undefined) throw new this.peers.bullmq.UnrecoverableError(refusal);
    const payload = job.data as Payload;
    const mayRetry = job.attemptsMade + 1 < (job.opts.attempts ?? 1);
    // The function may change its item, which the next attempt must get as it was.
    const reply = await answerBatch(mayRetry ? structuredClone(payload) : payload, this.settings.transform);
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
    const previous = this.wasAccepted;
    const sent = this.connections.client.xadd(replyTo, 'NOMKSTREAM', '*', 'reply', JSON.stringify(reply));
    this.wasAccepted = sent.then(
      () => true,
      () => false,
    );
    if (!(await previous)) await sent;
  }
}
