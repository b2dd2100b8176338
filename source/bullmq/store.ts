import { randomUUID } from 'node:crypto';
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import type { ChainableCommander } from 'ioredis';
import { ignore } from '../support/guards';
import type { Address } from './address';
import { type Payload, VERSION } from './format';
import { Link, type Peers } from './redis';

/** The milliseconds for which a run's keys outlive the last sign of its producer. */
const LIFETIME = 5 * 60_000;
/** How often, at most, a complete run looks again for jobs that have been answered but are still locked. */
const LAST_LOOKS = 10;

type Entry = [id: string, fields: string[]];

/**
 * One run's part of Redis: its jobs, which are BullMQ's to deliver, lock and retry, and a stream of
 * replies. A job's return value will not do for the reply, as BullMQ copies it into an event log that
 * every run reads, that may drop it early, and that keeps it after the run.
 */
export class Store {
  readonly link: Link;
  /** A second connection, as waiting for replies blocks it. */
  private readonly listener: Link;
  private readonly id = randomUUID();
  private readonly replyTo: string;
  private queue!: Queue<Payload>;
  private readonly unkept: number[] = [];
  private keeping: Promise<unknown> | undefined = undefined;

  constructor(
    private readonly peers: Peers,
    address: Address,
    private readonly name: string,
  ) {
    this.link = new Link('distribute', peers, address);
    this.listener = new Link('distribute', peers, address);
    this.replyTo = `strath:${name}:${this.id}`;
  }

  async open(): Promise<void> {
    await Promise.all([this.link.open(), this.listener.open()]);
    // The link keeps the errors of its connection, and the rest reach whoever gave the command.
    this.queue = new this.peers.bullmq.Queue<Payload>(this.name, { connection: this.link.client });
    this.queue.on('error', ignore);
  }

  /** Keeps the run alive, or brings it back. The empty entry tells `listen` that Redis is there. */
  async beat(): Promise<void> {
    const { replyTo } = this;
    await run(this.link.client.pipeline().xadd(replyTo, '*', 'beat', '').pexpire(replyTo, LIFETIME));
  }

  /** Adding a batch whose job exists does nothing. */
  async add(batch: number, items: unknown[], attempts: number): Promise<void> {
    await this.queue.add(
      'batch',
      { version: VERSION, replyTo: this.replyTo, batch, items },
      {
        jobId: this.jobIdOf(batch),
        attempts,
        removeOnComplete: true,
        removeOnFail: { age: LIFETIME / 1000 },
      },
    );
    // The batches that are added in one turn get their expiry in one request.
    this.unkept.push(batch);
    await (this.keeping ??= turn().then(() => {
      this.keeping = undefined;
      return this.keep(this.unkept.splice(0));
    }));
  }

  /** Puts off the expiry of these batches' jobs, and gives the batches that have none. */
  async keep(batches: number[]): Promise<number[]> {
    const pipeline = this.link.client.pipeline();
    for (const batch of batches) pipeline.pexpire(this.queue.toKey(this.jobIdOf(batch)), LIFETIME);
    const kept = await run(pipeline.pexpire(this.queue.toKey('events'), LIFETIME));
    return batches.filter((_batch, index) => kept[index] === 0);
  }

  /** The batches whose jobs BullMQ has given up, each with its reason. */
  async failed(): Promise<[batch: number, reason: string | undefined][]> {
    const jobs = (await this.jobsIn(['failed'])).map(async (id): Promise<[number, string | undefined]> => {
      const job = await this.queue.getJob(id);
      return [Number(id.slice(this.id.length + 1)), job?.failedReason];
    });
    return Promise.all(jobs);
  }

  /** A job that a worker holds stays until the worker is done with it. */
  async remove(batch: number): Promise<void> {
    await this.queue.remove(this.jobIdOf(batch));
  }

  /** Passes on all that comes, until `close`. An entry is deleted only afterwards, so none can be lost. */
  async listen(receive: (replies: string[]) => void): Promise<never> {
    const { client } = this.listener;
    for (let deleted: Promise<unknown> | undefined; ;) {
      const [streams] = await Promise.all([client.xread('BLOCK', 0, 'STREAMS', this.replyTo, '0'), deleted]);
      const entries = streams?.[0]?.[1] as Entry[];
      receive(repliesIn(entries));
      deleted = client.xdel(this.replyTo, ...entries.map(([id]) => id));
    }
  }

  /** The replies that `listen` has not yet passed on. */
  async unread(): Promise<string[]> {
    return repliesIn(await this.link.client.xrange(this.replyTo, '-', '+'));
  }

  /** Deletes all that the run has in Redis. Without the stream of replies, a late one is dropped. */
  async clear(isComplete: boolean): Promise<void> {
    await this.link.client.del(this.replyTo);
    for (let look = 0; ; look++) {
      const ids = await this.jobsIn(['wait', 'active', 'failed']);
      const removed = await Promise.all(ids.map((id) => this.queue.remove(id)));
      if (!isComplete || !removed.includes(0) || look === LAST_LOOKS) break;
      await sleep(2 ** look);
    }
    // The log names every job, and no run reads it.
    await this.queue.trimEvents(0);
  }

  close(): void {
    this.link.client.disconnect();
    this.listener.client.disconnect();
  }

  private jobIdOf(batch: number): string {
    return `${this.id}-${batch}`;
  }

  private async jobsIn(states: Parameters<Queue['getRanges']>[0]): Promise<string[]> {
    return (await this.queue.getRanges(states, 0, -1)).filter((id) => id.startsWith(this.id));
  }
}

function repliesIn(entries: Entry[]): string[] {
  return entries.flatMap(([, [field, text]]) => (field === 'reply' ? [text as string] : []));
}

/** A pipeline gives its errors among its answers. This throws the first. */
async function run(pipeline: ChainableCommander): Promise<unknown[]> {
  return ((await pipeline.exec()) as [Error | null, unknown][]).map(([error, answer]) => {
    if (error !== null) throw error;
    return answer;
  });
}
