import type { Channel } from '../core/channel';
import { Context, contextOf } from '../core/context';
import { Fault } from '../core/fault';
import type { Release } from '../core/ownership';
import type { Sink } from '../core/protocol';
import { release } from '../core/release';
import { Blank } from '../core/stage';
import { Trunk } from '../core/trunk';
import { attempt, strathError } from '../support/errors';
import { afterPromiseWork } from '../support/fairness';
import { ignore } from '../support/guards';
import { startTimer, throwLater } from '../support/schedule';
import { Audience } from './audience';
import { Log } from './log';
import type { Station, Subscriber } from './subscriber';

export interface BroadcastSettings {
  readonly buffer: number;
  readonly dropsOldest: boolean;
  readonly replay: number;
  readonly linger: number;
}

/** With no limit on the buffer, a source that lingers still gives the event loop a turn after so many items. */
const MOST_ALONE = 65_536;

/* eslint-disable @typescript-eslint/unbound-method -- a context calls the method on its object */

/** Reads one source for subscribers that come and go, at the pace of the fastest. */
export class Broadcaster<T> extends Trunk<T> implements Station<T> {
  declare readonly branches: Set<Subscriber<T>>;
  readonly output: Channel = new Blank('broadcast').output;
  /** The source belongs to no subscriber, so it runs in the context in which the broadcast was made. */
  context = new Context(this);
  readonly log: Log<T>;
  ending: Station<T>['ending'] = undefined;
  private readonly audience = new Audience(this.branches);
  private state: 'unstarted' | 'starting' | 'reading' | 'giving a turn' = 'unstarted';
  /** Set while it reads with no subscriber. */
  private cancelLinger: (() => void) | undefined = undefined;
  private readAlone = 0;

  constructor(
    private readonly settings: BroadcastSettings,
    /** Cancels a subscriber and all that it leads to. */
    private readonly evict: (subscriber: Subscriber<T>) => void,
  ) {
    super();
    this.log = new Log(settings.replay);
  }

  override get waitsForAll(): boolean {
    return false;
  }

  subscribe(subscriber: Subscriber<T>): void {
    const { log } = this;
    subscriber.position = log.head;
    [subscriber.replayFrom, subscriber.replayTo] = log.replaySpan;
    this.branches.add(subscriber);
    this.regroup();
    this.stopLingering();
    if (this.state !== 'unstarted') return;
    this.state = 'starting';
    // So that subscribers which start together all get the first value.
    Promise.resolve().then(this.readOn).catch(throwLater);
  }

  /** A fork that is closed before anything has subscribed may be the only one, and must not leave the source open. */
  override remove(subscriber: Subscriber<T>, cause: Release | undefined): void {
    if (this.state === 'unstarted') this.subscribe(subscriber);
    super.remove(subscriber, cause);
  }

  regroup(): void {
    this.audience.changed();
  }

  value(item: T | Fault): void {
    const { audience, log } = this;
    const { head } = log;
    if (this.ending !== undefined) return;
    log.add(item);
    audience.give(item, head);
    if (audience.laggards.length === 0 && this.settings.replay === 0) log.trim(head + 1, 0);
    else this.review();
    if (
      this.cancelLinger !== undefined &&
      ++this.readAlone % Math.min(this.settings.buffer, MOST_ALONE) === 0
    )
      this.giveTurn();
  }

  override error(fault: Fault): void {
    if (fault.isFatal) this.conclude(fault);
    else this.value(fault);
  }

  override end(): void {
    this.conclude(undefined);
  }

  /** Ends every subscriber at once, with whatever it has yet to read. */
  cutShort(fault: Fault | undefined): void {
    for (const subscriber of this.branches) subscriber.skipTo(this.log.head);
    this.conclude(fault);
  }

  blockers(): Channel[] {
    return this.wanting > 0 ? [] : this.outputs();
  }

  protected get isWanted(): boolean {
    if (this.ending !== undefined) return true;
    return this.state === 'reading' && (this.wanting > 0 || this.cancelLinger !== undefined);
  }

  protected override update(): void {
    if (this.input?.paused === this.isWanted) this.context.run(super.update, this, undefined);
  }

  protected override branchLeft(): void {
    this.regroup();
    if (this.branches.size === 0) this.log.trim(this.log.head, Infinity);
    this.update();
  }

  protected releaseSource(cause: Release | undefined): void {
    const { linger } = this.settings;
    if (this.branches.size > 0 || this.cancelLinger !== undefined || this.state === 'starting') return;
    // A fatal error may have come through a stage that still has work, for which nobody can wait now.
    if (linger === 0 || this.ending !== undefined) {
      this.release(cause?.reader);
      return;
    }
    this.cancelLinger = linger === Infinity ? ignore : startTimer(linger, this.release.bind(this, undefined));
    this.update();
  }

  /** However the last subscriber left, that is no failure of the source. `reader` waits for the clean-up. */
  private release(reader: Sink<never> | undefined): void {
    const { input } = this;
    const message =
      'This broadcast was released when its last subscriber left. To keep it open for later ones, set linger.';
    this.stopLingering();
    if (this.ending === undefined) this.log.recent.clear();
    this.ending ??= { fault: Fault.aborting(strathError('RELEASED', message)) };
    if (input !== undefined) release(input, { by: 'broadcast', early: false, reader });
  }

  private conclude(fault: Fault | undefined): void {
    this.ending ??= { fault };
    this.stopLingering();
    for (const subscriber of [...this.branches]) actOn(subscriber, wake);
    this.update();
  }

  /** Deals with those who are too far behind, and forgets what nobody needs. */
  private review(): void {
    const { log, settings } = this;
    const oldestAllowed = log.head - settings.buffer;
    let [oldest, oldestReplayed] = [log.head, Infinity];
    for (const subscriber of this.branches) {
      if (subscriber.position < oldestAllowed) {
        subscriber.skipTo(oldestAllowed);
        if (!settings.dropsOldest) actOn(subscriber, this.evict);
      } else if (subscriber.position === oldestAllowed && !subscriber.isSlow) {
        this.giveTurn();
      }
      oldest = Math.min(oldest, subscriber.position);
      if (subscriber.replayFrom < subscriber.replayTo)
        oldestReplayed = Math.min(oldestReplayed, subscriber.replayFrom);
    }
    log.trim(oldest, oldestReplayed);
  }

  /** Stops reading until the subscribers that only await promises have caught up. */
  private giveTurn(): void {
    if (this.state !== 'reading') return;
    this.state = 'giving a turn';
    this.update();
    const progress = (): number =>
      [...this.branches].reduce((sum, { position, replayFrom }) => sum + position + replayFrom, 0);
    const steps = this.outputs().reduce((most, { depth }) => Math.max(most, depth), 0);
    afterPromiseWork(progress, steps, () => {
      for (const subscriber of this.branches) subscriber.isSlow = subscriber.isBehind;
      this.readOn();
    });
  }

  private readonly readOn = (): void => {
    this.state = 'reading';
    // Those that start together may all have left again.
    if (this.ending === undefined) this.releaseSource(undefined);
    this.update();
  };

  private stopLingering(): void {
    this.cancelLinger?.();
    this.cancelLinger = undefined;
  }
}

/** Acts in the subscriber's context. What its consumer throws is nothing to do with the others. */
function actOn<T>(subscriber: Subscriber<T>, act: (subscriber: Subscriber<T>) => void): void {
  attempt(() => {
    contextOf(subscriber).run(act, undefined, subscriber);
  }, throwLater);
}

function wake({ output }: Subscriber<unknown>): void {
  output.run();
}
