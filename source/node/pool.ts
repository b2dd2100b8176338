import { deserialize, serialize } from 'node:v8';
import type { Piscina } from 'piscina';
import { Fault } from '../core/fault';
import { loadPeers } from '../offload/options';
import { type Reply, resultsOf } from '../offload/reply';
import { aroundErrors, type Backend, failEach, type Outcome } from '../offload/stage';
import { strathError } from '../support/errors';
import { isObject } from '../support/guards';
import { cloneErrorOf } from './clone';
import type { ThreadAnswer, ThreadTask } from './thread';

/** The milliseconds of work in an ideal batch: a thread idles for about 1 ms between two on a busy machine. */
const IDEAL_WORK = 30;

export function loadPiscina(): typeof Piscina {
  /* eslint-disable-next-line @typescript-eslint/no-require-imports -- an optional peer is loaded when used */
  return loadPeers('mapThreads', ['piscina'], () => require('piscina') as typeof Piscina);
}

/** Maps batches on a pool of threads, which start as they are needed. */
export class ThreadPool implements Backend {
  private readonly pool: Piscina<ThreadTask, ThreadAnswer>;
  /** How to reject each task that is out. */
  private readonly pending = new Set<(error: unknown) => void>();

  constructor(
    Pool: typeof Piscina,
    private readonly path: string,
    threads: number,
    report: (error: unknown) => void,
  ) {
    this.pool = new Pool({
      filename: require.resolve('./thread'),
      minThreads: 1,
      maxThreads: threads,
      idleTimeout: Infinity,
      // Otherwise a thread's timers and sockets would stand still between batches.
      atomics: 'disabled',
      recordTiming: false,
    });
    // A thread that had no batch has crashed. If it did so while starting, piscina starts no other.
    this.pool.on('error', (cause: unknown) => {
      if (this.pool.threads.length > 0 || this.pending.size === 0) report(crashed(cause));
      else for (const reject of this.pending) reject(cause);
    });
  }

  run(items: unknown[]): Promise<Outcome> {
    try {
      return this.post(items, serialize(items));
    } catch {
      const screened = items.map((item) => {
        const error = cloneErrorOf(item, 'an item');
        return error === undefined ? item : new Fault(error);
      });
      return aroundErrors(screened, (values) => this.post(values, serialize(values)));
    }
  }

  close(): Promise<void> {
    // Or the late exit of a thread that has crashed would start another.
    this.pool.options.minThreads = 0;
    return this.pool.destroy();
  }

  waitingFor(): string {
    return 'to hear from its threads';
  }

  private async post(items: unknown[], bytes: Uint8Array): Promise<Outcome> {
    let answer, results;
    try {
      answer = await new Promise<ThreadAnswer>((resolve, reject) => {
        this.pending.add(reject);
        void this.pool
          .run({ path: this.path, items: bytes })
          .then(resolve, reject)
          .finally(() => this.pending.delete(reject));
      });
      results = resultsOf(deserialize(answer.reply) as Reply);
    } catch (cause) {
      return failEach(items, (value) => crashed(cause, { value }));
    }
    if (!answer.isLoaded) throw (results[0] as Fault).error;
    return { results, load: answer.milliseconds / IDEAL_WORK };
  }
}

function crashed(cause: unknown, details?: object): Error {
  const reason = String(isObject(cause) ? cause.message : cause);
  return strathError('THREAD_CRASHED', `mapThreads: a thread crashed: ${reason}`, { ...details, cause });
}
