import { ignore, isObject } from '../support/guards';
import { Queue } from '../support/queue';
import { Fault, type FaultOrigin } from './fault';
import { Flag, Trait } from './flag';
import { alreadyConsumed, labelOf } from './names';
import { Owner } from './owner';
import type { Producer, Shortcut, Sink } from './protocol';
import type { Level } from './relay';
import { StackBreak } from './stack-break';
import { tuning } from './tuning';

/* eslint-disable @typescript-eslint/unbound-method -- `receive` is always called on the sink */

/** How many stages may call one another before a `StackBreak` goes between them. */
const MAXIMUM_DEPTH = 128;

/**
 * The link from a producer to one sink. All flow control lives here: a producer may `send`, `fail` and
 * `finish` at any time, from any callback, and the sink still gets items in order, one call at a time,
 * and only while it wants them.
 */
export class Channel<T = unknown> extends Owner {
  sink: Sink<T> | undefined = undefined;
  /** The sink's `value`, which is looked up only once, or the shortcut's. */
  private receive: Sink<T>['value'] = ignore;
  private shortcut: Shortcut<T> | undefined = undefined;
  /** How many more values to send before the compiler is shown this channel. At 0, it never is. */
  countdown = 0;
  private backlog: Queue<T | Fault> | undefined = undefined;
  /** The number of stages between here and the consumer, or the nearest stack break. */
  depth = 0;
  /** The stream that shows this channel to the program. */
  stream: { readonly _channel: Channel } | undefined = undefined;
  /** Set after a redirect: items now come from another stream. See `Relay`. */
  level: Level | undefined = undefined;
  /** Makes the error that any later reader gets in place of the items that were dropped. */
  failure: (() => unknown) | undefined = undefined;
  /** Called once, when an item would go straight through, or the last one has been read. */
  onRoom: (() => void) | undefined = undefined;

  constructor(
    readonly producer: Producer,
    traits: number,
  ) {
    super(traits);
  }

  /** True if a real reader is attached. */
  get taken(): boolean {
    return this.sink !== undefined && this.sink.isPlaceholder !== true;
  }

  /** True if a new reader may attach. */
  get available(): boolean {
    return !this.taken && (this.flags & Flag.Forked) === 0;
  }

  /** The input of a passive stage. */
  get feed(): Channel | undefined {
    return (this.flags & Trait.Passive) === 0 ? undefined : this.firstInput;
  }

  /** The items that have been sent and not yet read. */
  get heldItems(): Iterable<T | Fault> & { readonly length: number } {
    return this.backlog ?? [];
  }

  // Going down: for the producer.

  /** `ready`, for the loop of a compiled `produce`. It can also end the loop, to have other code go on with it. */
  wantsMore(): boolean {
    if (((this.flags & (Flag.Blocked | Flag.Yield)) | this.busy) === 0) return true;
    if (this.ready) this.flags |= Flag.Again;
    return false;
  }

  /** Says that so many values are coming, so that a long run need not prove its length to the compiler. */
  expect(count: number): void {
    if (this.countdown > 0 && count > this.countdown) this.countdown = 1;
  }

  /** @compiled */
  send(value: T): void {
    if (((this.flags & Flag.Blocked) | this.busy) !== 0) {
      this.hold(value);
      return;
    }
    this.busy = 1;
    try {
      this.handOver(value);
    } finally {
      this.busy = 0;
    }
    if ((this.flags & Flag.Again) !== 0) this.run();
  }

  /** Sends an error or a fault. `origin` says which value caused the error, if one did. */
  fail(error: unknown, origin?: FaultOrigin): void {
    const fault = error instanceof Fault ? error : new Fault(error, origin);
    if (fault.origin !== undefined) fault.origin.stage ??= labelOf(this.producer);
    if (!this.ready) {
      this.hold(fault);
      return;
    }
    this.deliver(fault);
    if ((this.flags & Flag.Again) !== 0) this.run();
  }

  /** Sends a value or a fault. */
  sendHeld(item: T | Fault): void {
    if (item instanceof Fault) this.fail(item);
    else this.send(item);
  }

  /** Ends the stream after what has been sent, and releases whatever the stage still has. */
  finish(): void {
    if (this.seal()) this.drain();
  }

  /** Cuts the stream short: sends an error or a fault, then the end. */
  finishWith(reason: unknown): void {
    const fault = Fault.fatal(reason);
    this.fail(fault);
    if (this.seal(fault.error)) this.drain();
  }

  /** Finishes from outside: whatever the producer still sends is ignored. */
  stop(): void {
    if (!this.finished) this.flags |= Flag.Stopped;
    this.finish();
  }

  /** Delivers what is held and asks the producer for more, in a loop rather than by recursion. */
  run(): void {
    if (!this.ready && !this.drain()) return;
    if ((this.flags & Flag.Running) !== 0) {
      this.flags |= Flag.Again;
      return;
    }
    this.flags |= Flag.Running;
    try {
      do {
        this.flags &= ~(Flag.Again | Flag.Yield);
        if (this.onRoom !== undefined) this.announceRoom(this.onRoom);
        else if ((this.flags & Trait.Passive) !== 0) this.firstInput?.resume();
        else if (this.shortcut?.produce === undefined) this.producer.produce();
        else this.shortcut.produce();
      } while ((this.flags & Flag.Again) !== 0 && (this.ready || this.drain()));
    } finally {
      this.flags &= ~(Flag.Running | Flag.Yield);
    }
  }

  // Going up: for the sink.

  /** Makes `sink` the reader. The channel stays paused until it is resumed. */
  attach(sink: Sink<T>): void {
    if (!this.available) throw alreadyConsumed(this);
    this.replaceReader(sink);
  }

  /** Attaches with no questions asked, for a sink that takes over from another. */
  replaceReader(sink: Sink<T>): void {
    if (this.sink !== undefined) this.detach();
    this.connect(sink);
    if (this.failure !== undefined && (this.flags & Flag.Backlog) === 0)
      this.putBack(Fault.fatal(this.failure()));
    if ((this.flags & Trait.WatchesReader) !== 0) this.producer.readerChanged?.();
  }

  /** Removes the reader and keeps the rest of the stream for another. */
  detach(): void {
    this.disconnect();
    this.pause();
    if ((this.flags & Trait.WatchesReader) !== 0) this.producer.readerChanged?.();
  }

  resume(): void {
    const { onward } = this;
    // A pipe writes to the next stream, and a write minds the stack by itself.
    const isPiped =
      onward !== undefined && onward.has(Trait.Written) && this.sink !== (onward.producer as unknown);
    this.depth =
      onward === undefined || isPiped || (this.flags & Trait.BreaksStack) !== 0 ? 0 : onward.depth + 1;
    if (this.depth > MAXIMUM_DEPTH) {
      const stackBreak = new StackBreak<T>((producer, traits) => new Channel(producer, traits));
      this.interpose(stackBreak, stackBreak.output);
      stackBreak.output.resume();
      return;
    }
    this.flags &= ~Flag.Paused;
    this.run();
  }

  pause(): void {
    if ((this.flags & Flag.Paused) !== 0) return;
    this.flags |= Flag.Paused;
    if ((this.flags & Trait.Passive) === 0) this.producer.stall();
    else this.firstInput?.pause();
  }

  /** Makes an item the next one out. */
  putBack(item: T | Fault): void {
    (this.backlog ??= new Queue()).unshift(item);
    this.flags |= Flag.Backlog | Flag.Again;
  }

  // For the rest of the core, and for `stream/`.

  /** Puts a stage between this channel and its reader, who goes on with `output` unaware. */
  interpose(stage: Sink<T>, output: Channel<T>): void {
    const { sink } = this;
    this.unlink();
    if (sink !== undefined) output.connect(sink);
    if (!this.paused) output.flags &= ~Flag.Paused;
    output.stream = this.stream;
    output.depth = this.depth;
    this.connect(stage);
    this.flags |= Flag.Again;
  }

  /** Says whether the stream has forks. */
  markForked(isForked: boolean): void {
    this.flags = isForked ? this.flags | Flag.Forked : this.flags & ~Flag.Forked;
  }

  /** Ends a channel without telling its reader, who knows. */
  endUnread(): void {
    this.flags |= Flag.Stopped | Flag.Ended;
    this.seal();
  }

  /** Drops what is held and accepts nothing more. The caller releases what the stage has. */
  close(failure: (() => unknown) | undefined): void {
    this.flags = (this.flags & ~Flag.Backlog) | Flag.Finished | Flag.Stopped | Flag.Destroyed | Flag.Again;
    this.backlog = this.onRoom = undefined;
    this.failure = failure;
    if (failure !== undefined && this.sink !== undefined) this.putBack(Fault.fatal(failure()));
  }

  /** The compiler's door: sets or drops the shortcut, and says after how many values to ask again. */
  useShortcut(shortcut: Shortcut<T> | undefined, countdown: number): void {
    const changesProducer = (shortcut ?? this.shortcut)?.produce !== undefined;
    if (changesProducer && (this.flags & Flag.Running) !== 0) this.flags |= Flag.Yield;
    this.shortcut = shortcut;
    this.receive = (shortcut ?? this.sink)?.value ?? ignore;
    this.countdown = countdown;
  }

  private handOver(value: T): void {
    if (this.countdown !== 0 && --this.countdown === 0) tuning.compile?.(this);
    this.receive.call(this.sink, value);
  }

  private connect(sink: Sink<T>): void {
    if (this.shortcut !== undefined) this.useShortcut(undefined, 0);
    this.countdown = tuning.interval;
    this.sink = sink;
    this.receive = sink.value;
    sink.input = this;
    this.link(sink);
  }

  private disconnect(): void {
    if (this.sink?.input === this) this.sink.input = undefined;
    if (this.shortcut !== undefined) this.useShortcut(undefined, 0);
    this.sink = undefined;
    this.receive = ignore;
    this.unlink();
  }

  /** Does all that `finish` does but deliver. Says whether there was anything to do. */
  private seal(error?: unknown): boolean {
    if ((this.flags & Flag.Finished) !== 0) return false;
    this.flags |= Flag.Finished;
    this.letGo(error);
    return true;
  }

  private hold(item: T | Fault): void {
    if (this.finished) {
      this.discard(item);
      return;
    }
    (this.backlog ??= new Queue()).push(item);
    const wasFlowing = (this.flags & (Flag.Paused | Flag.Backlog)) === 0;
    this.flags |= Flag.Backlog | Flag.Again;
    if (this.keeper !== undefined && isObject(item)) this.entrust(this.keeper, item);
    if (wasFlowing) this.producer.stall();
  }

  private deliver(item: T | Fault): void {
    this.busy = 1;
    try {
      if (item instanceof Fault) this.sink?.error(item);
      else this.handOver(item);
    } finally {
      this.busy = 0;
    }
  }

  /** Delivers the backlog, then the end if it is due. Says whether the producer should go on. */
  private drain(): boolean {
    if (this.busy !== 0) {
      this.flags |= Flag.Again;
      return false;
    }
    while ((this.flags & (Flag.Paused | Flag.Backlog)) === (Flag.Backlog as number)) {
      const backlog = this.backlog as Queue<T | Fault>;
      if (backlog.length === 1) this.flags &= ~Flag.Backlog;
      this.deliver(backlog.shift());
    }
    if ((this.flags & (Flag.Finished | Flag.Backlog)) !== (Flag.Finished as number)) return !this.paused;
    if (this.onRoom !== undefined) this.announceRoom(this.onRoom);
    if (this.paused) return false;
    const { sink } = this;
    this.flags |= Flag.Paused | Flag.Ended;
    this.disconnect();
    sink?.end();
    return false;
  }

  private announceRoom(onRoom: () => void): void {
    this.onRoom = undefined;
    this.flags |= Flag.Again;
    onRoom();
  }
}
