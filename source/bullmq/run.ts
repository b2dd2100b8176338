import { Fault } from '../core/fault';
import { resultsOf } from '../offload/reply';
import { aroundErrors, type Backend, failEach, type Outcome } from '../offload/stage';
import { strathError } from '../support/errors';
import { ignore } from '../support/guards';
import { startTimer } from '../support/schedule';
import type { Address } from './address';
import { jsonErrorOf, type StoredReply, VERSION } from './format';
import type { Peers } from './redis';
import { Store } from './store';

/** An ideal batch has this many milliseconds of work, unless it reaches that many characters first. */
const IDEAL_WORK = 100;
const IDEAL_LENGTH = 500_000;
/** The milliseconds between looks at the batches that are out. */
const TICK = 250;

interface Settings {
  readonly queue: string;
  readonly attempts: number;
  readonly timeout: number;
}

/** A batch that is out. */
interface Ticket {
  readonly items: unknown[];
  /** A guess at the length of its JSON. */
  readonly length: number;
  isAdded: boolean;
  readonly resolve: (outcome: Outcome) => void;
  readonly reject: (error: unknown) => void;
  readonly cancelTimeout: () => void;
}

/** One use of `distribute`. It keeps each batch until its first reply, and drops any other. */
export class Run implements Backend {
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
    this.opened = this.store.open().then(() => {
      this.isOpen = true;
      this.store
        .listen((replies) => {
          this.silence = 0;
          this.receive(replies);
        })
        .catch(this.onRedisError);
    });
    this.opened.catch(this.break.bind(this));
  }

  run(items: unknown[]): Promise<Outcome> {
    const screened = items.map((item) => {
      const error = jsonErrorOf('distribute', 'item', item);
      return error === undefined ? item : new Fault(error);
    });
    return aroundErrors(screened, this.send.bind(this));
  }

  async close(isComplete: boolean): Promise<void> {
    const { store } = this;
    this.break(undefined);
    // What cannot be deleted now expires.
    if (this.isOpen && !this.isSilent) await store.link.isPrompt(store.clear(isComplete));
    store.close();
  }

  waitingFor(): string {
    const { link } = this.store;
    if (!link.isUp) return `to reach Redis at ${link.place}`;
    return `to hear from a worker of the queue ${JSON.stringify(this.settings.queue)}`;
  }

  private get isSilent(): boolean {
    return this.silence * TICK > this.address.connectTimeout;
  }

  private send(items: unknown[]): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      if (this.broken !== undefined) throw this.broken.error;
      const batch = this.count++;
      const { timeout } = this.settings;
      const length = JSON.stringify(items[0]).length * items.length;
      const cancelTimeout =
        timeout === Infinity ? ignore : startTimer(timeout, this.timeOut.bind(this, batch));
      this.tickets.set(batch, { items, length, isAdded: false, resolve, reject, cancelTimeout });
      if (this.ticker === undefined) {
        this.ticker = setInterval(this.tick.bind(this), TICK);
        this.silence = 0;
        this.whenOpen(() => this.store.beat());
      }
      this.whenOpen(() => this.add(batch));
    });
  }

  private whenOpen(act: () => Promise<void>): void {
    this.opened.then(() => (this.broken === undefined ? act() : undefined)).catch(this.onRedisError);
  }

  private async add(batch: number): Promise<void> {
    const ticket = this.tickets.get(batch);
    if (ticket === undefined) return;
    await this.store.add(batch, ticket.items, this.settings.attempts);
    ticket.isAdded = true;
    this.silence = 0;
  }

  private receive(replies: string[]): void {
    for (const text of replies) {
      const reply = JSON.parse(text) as StoredReply;
      const ticket = this.tickets.get(reply.batch);
      if (ticket === undefined) continue;
      if ((reply.version as number) !== VERSION || reply.results.length !== ticket.items.length) {
        this.giveUp(
          reply.batch,
          `a worker's reply is not of format version ${VERSION}, with a result for each item`,
        );
        continue;
      }
      for (const index of reply.absent) reply.results[index] = undefined;
      const load = Math.max(reply.milliseconds / IDEAL_WORK, (ticket.length + text.length) / IDEAL_LENGTH);
      this.settle(reply.batch, { results: resultsOf(reply), load });
    }
  }

  private tick(): void {
    this.silence++;
    if (this.tickets.size === 0) this.stopTicking();
    else if (this.isSilent) this.break(this.store.link.unreachable());
    else if (!this.isLooking) this.whenOpen(() => this.look());
  }

  /** Keeps the run's keys alive, and finds the batches that will never be answered as things stand. */
  private async look(): Promise<void> {
    const { store, tickets } = this;
    this.isLooking = true;
    const added = [...tickets].filter(([, { isAdded }]) => isAdded).map(([batch]) => batch);
    const [gone, failed] = await Promise.all([store.keep(added), store.failed(), store.beat()]);
    // A job goes after its reply has come. One that went without is lost, as when Redis has lost its data.
    if (gone.length > 0 || failed.length > 0) this.receive(await store.unread());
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
    this.settle(batch, failEach(this.tickets.get(batch)?.items ?? [], makeError));
    this.whenOpen(() => this.store.remove(batch));
  }

  private settle(batch: number, outcome: Outcome): void {
    const ticket = this.tickets.get(batch);
    this.tickets.delete(batch);
    ticket?.cancelTimeout();
    ticket?.resolve(outcome);
  }

  private readonly onRedisError = (error: unknown): void => {
    this.break(this.store.link.failure(error));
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
