import { randomUUID } from 'node:crypto';
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import type { ChainableCommander } from 'ioredis';
import { onExit } from '../offload/exit';
import type { BatchLimit } from '../offload/reply';
import { ignore } from '../support/guards';
import type { Address } from './address';
import { Connections, LONGEST_BLOCK } from './connections';
import { type Payload, VERSION } from './format';
import type { Peers } from './peers';

/** The milliseconds for which a run's keys outlive the last sign of its producer. */
const LIFETIME = 5 * 60_000;
/** How often, at most, a complete run looks again for jobs that have been answered but are still locked. */
const LAST_LOOKS = 10;

/**
 * Deletes the stream of replies, BullMQ's log, and each job that no worker holds. It is one command, so that it
 * can still be sent while the program exits. KEYS: the stream, the log, the two lists in which jobs wait, then
 * each job. ARGV: the jobs' ids.
 */
const WITHDRAW = `
  redis.call('DEL', KEYS[1])
  redis.call('XTRIM', KEYS[2], 'MAXLEN', 0)
  for index, id in ipairs(ARGV) do
    if redis.call('LREM', KEYS[3], 1, id) + redis.call('LREM', KEYS[4], 1, id) > 0 then
      redis.call('DEL', KEYS[4 + index])
    end
  end`;

type Entry = [id: string, fields: string[]];

/**
 * One run's part of Redis: its jobs, which are BullMQ's to deliver, lock and retry, and a stream of
 * replies. A job's return value will not do for the reply, as BullMQ copies it into an event log that
 * every run reads, that may drop it early, and that keeps it after the run.
 */
export class Store {
  readonly connections: Connections;
  private readonly id = randomUUID();
  private readonly replyTo: string;
  private queue!: Queue<Payload>;
  /** The batches that have been added and not yet settled. */
  private readonly out = new Set<number>();
  private cancelOnExit = ignore;
  private readonly unkept: number[] = [];
  private keeping: Promise<unknown> | undefined = undefined;

  constructor(
    private readonly peers: Peers,
    private readonly address: Address,
    private readonly name: string,
  ) {
    this.connections = new Connections('distribute', peers, address);
    const { prefix } = address;
    this.replyTo =
      prefix === undefined ? `strath:${name}:${this.id}` : `${prefix}:${name}:replies:${this.id}`;
  }

  async open(): Promise<void> {
    const { connections, address } = this;
    await connections.open();
    // `Connections` keeps the errors of the connection, and the rest reach whoever gave the command.
    this.queue = new this.peers.bullmq.Queue<Payload>(this.name, {
      connection: connections.client,
      prefix: address.prefix ?? 'bull',
    });
    this.queue.on('error', ignore);
    this.cancelOnExit = onExit(() => void this.withdraw().catch(ignore));
  }

  /** Keeps the run alive, or brings it back. The empty entry tells `listen` that Redis is there. */
  async beat(): Promise<void> {
    const { replyTo } = this;
    await run(this.connections.client.pipeline().xadd(replyTo, '*', 'beat', '').pexpire(replyTo, LIFETIME));
  }

  /** Adding a batch whose job exists does nothing. */
  async add(
    batch: number,
    items: unknown[],
    attempts: number,
    budget: BatchLimit | undefined,
  ): Promise<void> {
    this.out.add(batch);
    await this.queue.add(
      'batch',
      { version: VERSION, replyTo: this.replyTo, batch, items, budget },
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
    const pipeline = this.connections.client.pipeline();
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

  /** The batch has its outcome, so there is nothing of it to withdraw. */
  forget(batch: number): void {
    this.out.delete(batch);
  }

  /** A job that a worker holds stays until the worker is done with it. */
  async remove(batch: number): Promise<void> {
    await this.queue.remove(this.jobIdOf(batch));
  }

  /** Passes on all that comes, until `close`. An entry is deleted only afterwards, so none can be lost. */
  async listen(receive: (replies: string[]) => void): Promise<never> {
    const client = this.connections.client.duplicate();
    for (let deleted: Promise<unknown> | undefined; ;) {
      const read = client.xread('BLOCK', LONGEST_BLOCK, 'STREAMS', this.replyTo, '0');
      const [streams] = await Promise.all([read, deleted]);
      const entries = streams?.[0]?.[1];
      if (entries === undefined) continue;
      receive(repliesIn(entries));
      deleted = client.xdel(this.replyTo, ...entries.map(([id]) => id));
    }
  }

  /** The replies that `listen` has not yet passed on. */
  async unread(): Promise<string[]> {
    return repliesIn(await this.connections.client.xrange(this.replyTo, '-', '+'));
  }

  /** Deletes all that the run has in Redis. Without the stream of replies, a late one is dropped. */
  async clear(isComplete: boolean): Promise<void> {
    this.connections.giveUpRetries();
    await this.withdraw();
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
    this.cancelOnExit();
    this.connections.close();
  }

  private withdraw(): Promise<unknown> {
    const ids = [...this.out].map((batch) => this.jobIdOf(batch));
    const keys = [
      this.replyTo,
      ...['events', 'wait', 'paused', ...ids].map((name) => this.queue.toKey(name)),
    ];
    return this.connections.client.eval(WITHDRAW, keys.length, ...keys, ...ids);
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
