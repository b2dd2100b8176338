import type { Piscina } from 'piscina';
import { type Backend, type Cargo, failEach, type Outcome } from '../offload/backend';
import { loadPeers } from '../offload/peers';
import { type BatchLimit, resultsOf } from '../offload/reply';
import { rebuildThrown } from '../offload/thrown';
import { strathError } from '../support/errors';
import { isObject } from '../support/guards';
import { type CloneCopier, restoreBuffers } from './clone';
import { currentLoader } from './load-mapper';
import type { ThreadAnswer, ThreadTask } from './thread';

/** An ideal batch: a thread idles for about 1 ms between two on a busy machine. */
export const IDEAL: BatchLimit = { milliseconds: 30, bytes: 4_000_000 };
const BATCH_LIMIT: BatchLimit = { milliseconds: 10 * IDEAL.milliseconds, bytes: 2 * IDEAL.bytes };

/** Without these, a thread's timers and sockets would stand still between batches. piscina 4 reads the second. */
const NO_ATOMICS = { atomics: 'disabled', useAtomics: false } as const;
/** The longest that a timer can wait. piscina 4 does not take `Infinity`. */
const NEVER = 2 ** 31 - 1;

export function loadPiscina(): typeof Piscina {
  /* eslint-disable-next-line @typescript-eslint/no-require-imports -- an optional peer is loaded when used */
  const load = (): typeof Piscina => require('piscina') as typeof Piscina;
  return loadPeers(
    'mapThreads',
    [{ name: 'piscina', oldest: '4.1.0', readVersion: () => load().version }],
    load,
  );
}

interface Settings {
  /** The file that threads start from. */
  readonly entry: string;
  /** The program's module. */
  readonly path: string;
  readonly threads: number;
}

/** Maps batches on a pool of threads, which start as they are needed. */
export class ThreadPool implements Backend<CloneCopier> {
  private readonly pool: Piscina<ThreadTask, ThreadAnswer>;
  private readonly loader = currentLoader();
  /** How to reject each task that is out. */
  private readonly pending = new Set<(error: unknown) => void>();

  constructor(
    Pool: typeof Piscina,
    private readonly settings: Settings,
    report: (error: unknown) => void,
  ) {
    this.pool = new Pool({
      ...NO_ATOMICS,
      filename: settings.entry,
      minThreads: 1,
      maxThreads: settings.threads,
      idleTimeout: NEVER,
      recordTiming: false,
      // Or the batch that the reader waits for may go to the back of the queue.
      stricterFIFO: true,
    });
    // A thread that had no batch has crashed. If it did so while starting, piscina starts no other.
    this.pool.on('error', (cause: unknown) => {
      if (this.pool.threads.length > 0 || this.pending.size === 0) report(crashed(cause));
      else for (const reject of this.pending) reject(cause);
    });
  }

  async run({ items, copier, mayCutShort }: Cargo<CloneCopier>): Promise<Outcome> {
    const { loader, settings } = this;
    const budget = mayCutShort ? BATCH_LIMIT : undefined;
    let answer;
    try {
      answer = await this.post({ path: settings.path, loader, items, buffers: copier.buffers, budget });
    } catch (cause) {
      return failEach(items, (value) => crashed(cause, { value }));
    }
    if ('unusable' in answer) throw rebuildThrown(answer.unusable);
    const { reply, buffers, bytes } = answer;
    restoreBuffers(buffers);
    const load = Math.max(reply.milliseconds / IDEAL.milliseconds, bytes / IDEAL.bytes);
    return { results: resultsOf(reply), load };
  }

  close(): Promise<void> {
    // Or the late exit of a thread that has crashed would start another.
    this.pool.options.minThreads = 0;
    return this.pool.destroy();
  }

  waitingFor(): string {
    return 'to hear from its threads';
  }

  private post(task: ThreadTask): Promise<ThreadAnswer> {
    return new Promise((resolve, reject) => {
      this.pending.add(reject);
      void this.pool
        .run(task)
        .then(resolve, reject)
        .finally(() => this.pending.delete(reject));
    });
  }
}

function crashed(cause: unknown, details?: object): Error {
  const reason = String(isObject(cause) ? cause.message : cause);
  return strathError('THREAD_CRASHED', `mapThreads: a thread crashed: ${reason}`, { ...details, cause });
}
