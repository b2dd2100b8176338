import { Fault } from '../core/fault';
import { type Backend, type Cargo, failEach, type Outcome } from '../offload/backend';
import type { JsonCopier } from '../offload/json';
import { type BatchLimit, resultsOf } from '../offload/reply';
import { strathError } from '../support/errors';
import { ignore, isObject } from '../support/guards';
import { startTimer } from '../support/schedule';
import type { Address } from './address';
import { isReply, type StoredReply, VERSION } from './format';
import type { Peers } from './peers';
import { TICK } from './retrying-client';
import { Store } from './store';

/** An ideal batch has this much work, unless its items and results reach that size first. */
export const IDEAL: BatchLimit = { milliseconds: 100, bytes: 500_000 };
const BATCH_LIMIT: BatchLimit = { milliseconds: 10 * IDEAL.milliseconds, bytes: IDEAL.bytes };
/** How often a batch's job may vanish unanswered. Redis loses one now and then, but not every one. */
const MOST_LOSSES = 20;
const KEEPS_VANISHING =
  'its job keeps vanishing without a reply. Is Redis evicting keys (maxmemory-policy must be noeviction), ' +
  'or is a worker of another kind on this queue?';

interface Settings {
  readonly queue: string;
  readonly attempts: number;
  readonly timeout: number;
}

/** A batch that is out. */
interface Ticket {
  readonly cargo: Cargo<JsonCopier>;
  /** How often its job has been added. */
  additions: number;
  readonly resolve: (outcome: Outcome) => void;
  readonly reject: (error: unknown) => void;
  readonly cancelTimeout: () => void;
}

/** One use of `distribute`. It keeps each batch until its first reply, and drops any other. */
export class DistributeSession implements Backend<JsonCopier> {
  private readonly store: Store;
  private readonly opened: Promise<void>;
  private readonly tickets = new Map<number, Ticket>();
  private count = 0;
  private ticker: NodeJS.Timeout | undefined = undefined;
  private isLooking = false;
  /** The ticks since Redis was last heard from. A busy process misses ticks, so it blames nobody else. */
  private silence = 0;
  private isOpen = false;
  private broken: Fault | undefined = undefined;

  constructor(
    peers: Peers,
    private readonly address: Address,
    private readonly settings: Settings,
  ) {
    this.store = new Store(peers, address, settings.queue);
    this.opened = this.open();
    this.opened.catch(this.break.bind(this));
  }

  run(cargo: Cargo<JsonCopier>): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      if (this.broken !== undefined) throw this.broken.error;
      const batch = this.count++;
      const { timeout } = this.settings;
      const cancelTimeout =
        timeout === Infinity ? ignore : startTimer(timeout, this.timeOut.bind(this, batch));
      this.tickets.set(batch, { cargo, additions: 0, resolve, reject, cancelTimeout });
      if (this.ticker === undefined) {
        this.ticker = setInterval(this.tick.bind(this), TICK);
        this.silence = 0;
        // The stream of replies may have expired while the source was idle.
        if (batch > 0) this.whenOpen(() => this.store.beat());
      }
      this.whenOpen(() => this.add(batch));
    });
  }

  async close(isComplete: boolean): Promise<void> {
    const { store } = this;
    this.break(undefined);
    // What cannot be deleted now expires.
    if (this.isOpen && !this.isSilent) await store.connections.isPrompt(store.clear(isComplete));
    store.close();
  }

  waitingFor(): string {
    const { connections } = this.store;
    if (!connections.isUp) return `to reach Redis at ${connections.place}`;
    return `to hear from a worker of the queue ${JSON.stringify(this.settings.queue)}`;
  }

  private get isSilent(): boolean {
    return this.silence * TICK > this.address.connectTimeout;
  }

  /** No job is added before the stream of replies exists, or its work could be in vain. */
  private async open(): Promise<void> {
    const { store } = this;
    await store.open();
    this.isOpen = true;
    store
      .listen((replies) => {
        this.silence = 0;
        for (const reply of replies) this.receive(reply);
      })
      .catch(this.onRedisError);
    await store.beat().catch(this.onRedisError);
  }

  private whenOpen(act: () => Promise<void>): void {
    this.opened.then(() => (this.broken === undefined ? act() : undefined)).catch(this.onRedisError);
  }

  private async add(batch: number): Promise<void> {
    const ticket = this.tickets.get(batch);
    if (ticket === undefined) return;
    if (ticket.additions > MOST_LOSSES) {
      this.giveUp(batch, KEEPS_VANISHING);
      return;
    }
    const { items, mayCutShort } = ticket.cargo;
    await this.store.add(batch, items, this.settings.attempts, mayCutShort ? BATCH_LIMIT : undefined);
    ticket.additions++;
    this.silence = 0;
  }

  private receive(text: string): void {
    const parsed = parseReply(text);
    const batch = parsed.batch as number;
    const cargo = this.tickets.get(batch)?.cargo;
    if (cargo === undefined) return;
    if (!isReply(parsed, cargo.items.length, cargo.mayCutShort)) {
      this.giveUp(batch, `a worker's reply is not of format version ${VERSION}, with a result for each item`);
      return;
    }
    const reply = parsed as unknown as StoredReply;
    for (const index of reply.absent) reply.results[index] = undefined;
    const bytes = (cargo.copier.bytes * reply.results.length) / cargo.items.length + text.length;
    const load = Math.max(reply.milliseconds / IDEAL.milliseconds || 0, bytes / IDEAL.bytes);
    this.settle(batch, { results: resultsOf(reply, this.settings.attempts), load });
  }

  private tick(): void {
    this.silence++;
    if (this.tickets.size === 0) this.stopTicking();
    else if (this.isSilent) this.break(this.store.connections.unreachable());
    else if (!this.isLooking) this.whenOpen(() => this.look());
  }

  /** Keeps the run's keys alive, and finds the batches that will never be answered as things stand. */
  private async look(): Promise<void> {
    const { store, tickets } = this;
    this.isLooking = true;
    const added = [...tickets].filter(([, { additions }]) => additions > 0).map(([batch]) => batch);
    const [gone, failed] = await Promise.all([store.keep(added), store.failed(), store.beat()]);
    // A job goes after its reply has come. One that went without is lost, as when Redis has lost its data.
    if (gone.length > 0 || failed.length > 0) for (const reply of await store.unread()) this.receive(reply);
    for (const [batch, reason] of failed) if (reason !== undefined) this.giveUp(batch, reason);
    await Promise.all(gone.map((batch) => this.add(batch)));
    this.isLooking = false;
  }

  private timeOut(batch: number): void {
    const { queue, timeout } = this.settings;
    const message = `distribute: no worker of the queue ${JSON.stringify(queue)} answered within the timeout of ${timeout} ms`;
    this.fail(batch, (value) => strathError('TIMEOUT', message, { name: 'TimeoutError', value }));
  }

  private giveUp(batch: number, reason: string): void {
    this.fail(batch, (value) =>
      strathError('JOB_FAILED', `distribute: batch ${batch} failed: ${reason}`, { value }),
    );
  }

  private fail(batch: number, makeError: (value: unknown) => Error): void {
    this.settle(batch, failEach(this.tickets.get(batch)?.cargo.items ?? [], makeError));
    this.whenOpen(() => this.store.remove(batch));
  }

  private settle(batch: number, outcome: Outcome): void {
    const ticket = this.tickets.get(batch);
    this.tickets.delete(batch);
    this.store.forget(batch);
    ticket?.cancelTimeout();
    ticket?.resolve(outcome);
  }

  private readonly onRedisError = (error: unknown): void => {
    this.break(this.store.connections.failure(error));
  };

  /** Ends the run, and fails whatever is out or still to come. */
  private break(error: unknown): void {
    this.broken ??= new Fault(error);
    this.stopTicking();
    for (const { cancelTimeout, reject } of this.tickets.values()) {
      cancelTimeout();
      reject(error);
    }
    this.tickets.clear();
  }

  private stopTicking(): void {
    clearInterval(this.ticker);
    this.ticker = undefined;
  }
}

/** A reply that cannot be read names no batch. Its job then counts as lost. */
function parseReply(text: string): Record<string, unknown> {
  try {
    const reply: unknown = JSON.parse(text);
    return isObject(reply) ? reply : {};
  } catch {
    return {};
  }
}
