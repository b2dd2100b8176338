import type * as BullMq from 'bullmq';
import type { Redis, RedisOptions } from 'ioredis';
import { loadPeers } from '../offload/options';
import { strathError } from '../support/errors';
import { startTimer } from '../support/schedule';
import type { Address } from './address';

export interface Peers {
  readonly bullmq: typeof BullMq;
  readonly Redis: typeof Redis;
}

export function loadBullMq(operator: string): Peers {
  /* eslint-disable @typescript-eslint/no-require-imports -- optional peers are loaded when used */
  return loadPeers(operator, ['bullmq', 'ioredis'], () => ({
    bullmq: require('bullmq') as typeof BullMq,
    Redis: (require('ioredis') as { Redis: typeof Redis }).Redis,
  }));
  /* eslint-enable @typescript-eslint/no-require-imports */
}

/** What BullMQ and the replies rely on, whatever the program's options say. */
const SETTINGS = {
  lazyConnect: true,
  maxRetriesPerRequest: null,
  enableOfflineQueue: true,
  autoResendUnfulfilledCommands: true,
  commandTimeout: undefined,
  socketTimeout: undefined,
  replyMapping: 'legacy',
  retryStrategy: (attempt: number) => Math.min(attempt * 50, 500),
  // A socket that has been ended is destroyed if Redis does not answer in this time.
  disconnectTimeout: 200,
} satisfies RedisOptions;

/** One connection. Once made it comes back by itself, and commands wait for it meanwhile. */
export class Link {
  readonly client: Redis;
  /** Why the connection is down, while it is. */
  private trouble: Error | undefined = undefined;

  constructor(
    private readonly operator: string,
    { Redis }: Peers,
    private readonly address: Address,
  ) {
    const { url, ...rest } = address;
    const options = { ...rest, ...SETTINGS };
    this.client = url === undefined ? new Redis(options) : new Redis(url, options);
    this.client.on('error', (error) => (this.trouble = error)).on('ready', () => (this.trouble = undefined));
  }

  get isUp(): boolean {
    return this.client.status === 'ready';
  }

  /** The server, without credentials. */
  get place(): string {
    const { sentinels, name, path, host, port } = this.client.options;
    return sentinels ? `the sentinels of ${String(name)}` : (path ?? `${String(host)}:${String(port)}`);
  }

  /** Connects for the first time. A refusal is final here, since the address may simply be wrong. */
  async open(): Promise<void> {
    if (await this.isPrompt(this.client.connect())) return;
    this.client.disconnect();
    throw this.unreachable();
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
        startTimer(Math.min(left, 250), () => {
          if (left > 250) cancel = wait(left - 250);
          else resolve(false);
        });
      let cancel = wait(this.address.connectTimeout);
      request.then(settle.bind(undefined, true), settle.bind(undefined, false));
    });
  }

  unreachable(): Error {
    const reason =
      this.trouble === undefined
        ? `no answer within the connectTimeout of ${this.address.connectTimeout} ms`
        : this.describe(this.trouble);
    return strathError(
      'REDIS_UNREACHABLE',
      `${this.operator}: cannot reach Redis at ${this.place}: ${reason}`,
    );
  }

  /** An error from Redis or BullMQ as one of ours. The original holds whole commands, so it is left out. */
  failure(error: unknown): Error {
    return strathError(
      'REDIS_FAILED',
      `${this.operator}: Redis at ${this.place}: ${this.describe(error as Error)}`,
    );
  }

  private describe({ message, code }: NodeJS.ErrnoException): string {
    const { password } = this.client.options;
    // When every address of a name refuses, the error has only a code.
    const text = message === '' ? String(code) : message;
    return password ? text.replaceAll(password, '…') : text;
  }
}
