import type { Redis, RedisOptions } from 'ioredis';
import { strathError } from '../support/errors';
import { ignore } from '../support/guards';
import { LONGEST_DELAY, startTimer } from '../support/schedule';
import type { Address } from './address';
import type { Peers } from './peers';
import { RetryingClient, TICK } from './retrying-client';

/** The milliseconds for which a command on a second connection waits in Redis, at most. */
export const LONGEST_BLOCK = 1000;

const backOff = (attempt: number): number => Math.min(attempt * 50, 500);

/** What BullMQ and the replies rely on, whatever the program's options say. */
const SETTINGS = {
  lazyConnect: true,
  maxRetriesPerRequest: null,
  enableOfflineQueue: true,
  enableAutoPipelining: false,
  autoResendUnfulfilledCommands: true,
  replyMapping: 'legacy',
  stringNumbers: false,
  retryStrategy: backOff,
  sentinelRetryStrategy: backOff,
  // `RetryingClient` does the work of these four.
  reconnectOnError: null,
  commandTimeout: undefined,
  socketTimeout: undefined,
  blockingTimeout: undefined,
  // A socket that has been ended is destroyed if Redis does not answer in this time.
  disconnectTimeout: 200,
} satisfies RedisOptions;

/** Hears of trouble that the connections are working to outlast. */
export interface Observer {
  troubled(error: Error): void;
  recovered(): void;
}

/**
 * The connections of one producer or worker: `client`, and its duplicates, which are for commands that block.
 * Once made they come back by themselves, and commands wait for them meanwhile.
 */
export class Connections {
  readonly client: Redis;
  private readonly clients: RetryingClient[] = [];
  /** Why the connection is down, while it is. */
  private trouble: Error | undefined = undefined;

  constructor(
    private readonly operator: string,
    { Redis }: Peers,
    private readonly address: Address,
    observer?: Observer,
  ) {
    const { url, ...rest } = address;
    // ioredis gives its `connectTimeout` to a plain timer.
    const options = { ...rest, ...SETTINGS, connectTimeout: Math.min(rest.connectTimeout, LONGEST_DELAY) };
    const client = (this.client = url === undefined ? new Redis(options) : new Redis(url, options));
    client.on('error', (error) => (this.trouble = error));
    client.on('ready', () => {
      if (this.isUp) this.trouble = undefined;
    });
    this.addClient(client, 0, observer);
    const duplicate = client.duplicate.bind(client);
    client.duplicate = (override?: RedisOptions) => {
      // Not lazy, so that it is tried again if its first connection is cut.
      const copy = duplicate({ ...override, lazyConnect: false }).on('error', ignore);
      this.addClient(copy, LONGEST_BLOCK, undefined).watch();
      return copy;
    };
  }

  get isUp(): boolean {
    return this.client.status === 'ready' && !this.client.stream.destroyed;
  }

  /** The server, without credentials. */
  get place(): string {
    const { sentinels, name, path, host, port } = this.client.options;
    return sentinels ? `the sentinels of ${String(name)}` : (path ?? `${String(host)}:${String(port)}`);
  }

  /** Connects for the first time. A refusal is final here, since the address may simply be wrong. */
  async open(): Promise<void> {
    if (!(await this.isPrompt(this.client.connect())) || !this.isUp) {
      const error = this.unreachable();
      this.close();
      throw error;
    }
    this.clients[0]?.watch();
  }

  giveUpRetries(): void {
    for (const retrying of this.clients) retrying.giveUpRetries();
  }

  close(): void {
    for (const retrying of this.clients) retrying.close();
  }

  /** Whether a request succeeds within `connectTimeout`. */
  isPrompt(request: Promise<unknown>): Promise<boolean> {
    return new Promise((resolve) => {
      const settle = (answer: boolean): void => {
        cancel();
        resolve(answer);
      };
      // Counted in steps, so that time in which this process is busy is not held against Redis.
      const wait = (left: number): (() => void) =>
        startTimer(Math.min(left, TICK), () => {
          if (left > TICK) cancel = wait(left - TICK);
          else resolve(false);
        });
      let cancel = wait(this.address.connectTimeout);
      request.then(settle.bind(undefined, true), settle.bind(undefined, false));
    });
  }

  /** The error for a Redis from which nothing good has come within `connectTimeout`. */
  unreachable(): Error {
    const refusal = this.clients.find((retrying) => retrying.refusal)?.refusal;
    if (this.trouble !== undefined) return this.cannotReach(this.describe(this.trouble));
    if (refusal !== undefined) return this.failure(refusal);
    return this.cannotReach(`no answer within the connectTimeout of ${this.address.connectTimeout} ms`);
  }

  /** An error from Redis or BullMQ as one of ours. The original holds whole commands, so it is left out. */
  failure(error: unknown): Error {
    return strathError(
      'REDIS_FAILED',
      `${this.operator}: Redis at ${this.place}: ${this.describe(error as Error)}`,
    );
  }

  private addClient(client: Redis, blocksFor: number, observer: Observer | undefined): RetryingClient {
    // By default half, which leaves the new connection time to answer before a run gives up.
    const { connectTimeout, socketTimeout = connectTimeout / 2 } = this.address;
    const retrying = new RetryingClient(client, {
      retryFor: connectTimeout,
      silenceLimit: socketTimeout + blocksFor,
      onRefusal: (error) => observer?.troubled(this.failure(error)),
      onSilence: () => observer?.troubled(this.cannotReach(`no answer for ${socketTimeout} ms`)),
      onHealthy: () => observer?.recovered(),
    });
    this.clients.push(retrying);
    return retrying;
  }

  private cannotReach(reason: string): Error {
    return strathError(
      'REDIS_UNREACHABLE',
      `${this.operator}: cannot reach Redis at ${this.place}: ${reason}`,
    );
  }

  private describe({ message, code }: NodeJS.ErrnoException): string {
    const { password } = this.client.options;
    // When every address of a name refuses, the error has only a code.
    const text = message === '' ? String(code) : message;
    const advice = /NOPERM.*\bkeys?\b/.test(text)
      ? '. Set `prefix` at both ends to one that this user may write under'
      : '';
    return (password ? text.replaceAll(password, '…') : text) + advice;
  }
}
