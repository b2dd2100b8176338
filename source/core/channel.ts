import { ignore, isObject } from '../support/guards';
import { Queue } from '../support/queue';
import { Context } from './context';
import { Fault, type FaultOrigin } from './fault';
import { Flag, Note, Trait } from './flag';
import type { Meter } from './meter';
import { alreadyConsumed, labelOf } from './names';
import { Owner } from './owner';
import type { Producer, Shortcut, Sink } from './protocol';
import type { Level } from './relay';
import { StackBreak } from './stack-break';
import { tuning } from './tuning';

/* eslint-disable @typescript-eslint/unbound-method -- `receive` is called on the sink, and a meter calls a method on its channel */

/** How many stages may call one another before a `StackBreak` goes between them. */
const MAXIMUM_DEPTH = 128;

/**
 * The link from a producer to one sink. All flow control lives here: a producer may `send`, `fail` and
 * `finish` at any time, from any callback, and the sink still gets items in order, one call at a time,
 * and only while it wants them.
 */
export class Channel<T = unknown> extends Owner {
  /** Where the channel stands. Only the channel itself changes that. */
  private flags: number;
  /**
   * 1 while a call to the sink is on the stack. It is no flag, so that sending only ever reads the flags. While the
   * channel is fused, it is 1 more than its place in the run, which sends every caller but the shortcut the slow way.
   */
  private busy = 0;
  sink: Sink<T> | undefined = undefined;
  /** The sink's `value`, which is looked up only once, or the shortcut's. */
  private receive: Sink<T>['value'] = ignore;
  private shortcut: Shortcut<T> | undefined = undefined;
  /** How many more values to hand over, the last of them by `callOut`. At 0, none is. See `untilCompiler`. */
  countdown = 0;
  /** Set, with `Note.Monitored`, once the stream is monitored. */
  meter: Meter | undefined = undefined;
  private backlog: Queue<T | Fault> | undefined = undefined;
  /** The number of stages between here and the consumer, or the nearest stack break. */
  depth = 0;
  /** The stream that shows this channel to the program. */
  stream:
    | { readonly _channel: Channel; _outlet(): Channel; readonly _lingering?: Sink<never> | undefined }
    | undefined = undefined;
  /** Set after a redirect: items now come from another stream. See `Relay`. */
  level: Level | undefined = undefined;
  /** Makes the error that a reader gets if it comes after the stream has been cut short. */
  failure: (() => unknown) | undefined = undefined;
  /** Called once, when an item would go straight through, or the last one has been read. */
  onRoom: (() => void) | undefined = undefined;

  constructor(
    readonly producer: Producer,
    traits: number,
  ) {
    super();
    this.flags = Flag.Paused | traits;
  }

  get isPlan(): false {
    return false;
  }

  /** True if an item sent now would go straight to the sink. V8 inlines a getter only if it is as short as this. */
  get ready(): boolean {
    return !((this.flags & Flag.Blocked) | this.busy) || this.isFusedAndFree;
  }

  get paused(): boolean {
    return (this.flags & Flag.Paused) !== 0;
  }

  get finished(): boolean {
    return (this.flags & Flag.Finished) !== 0;
  }

  get stopped(): boolean {
    return (this.flags & Flag.Stopped) !== 0;
  }

  get ended(): boolean {
    return (this.flags & Flag.Ended) !== 0;
  }

  get destroyed(): boolean {
    return (this.flags & Flag.Destroyed) !== 0;
  }

  /** True if a value may go round the channel: it is paused, empty and uncounted, with no call on the stack. */
  isIdle(): boolean {
    const state = this.flags & (Flag.Blocked | Flag.Running | Note.Monitored);
    return state === (Flag.Paused as number) && this.busy === 0;
  }

  /**
   * How many more values to send before the compiler is shown this channel. At 0, it never is. The compiler
   * must go through this, as a monitored channel uses `countdown` to count its values.
   */
  get untilCompiler(): number {
    return this.meter === undefined ? this.countdown : this.meter.untilCompiler;
  }

  set untilCompiler(count: number) {
    if (this.meter === undefined) this.countdown = count;
    else this.meter.untilCompiler = count;
  }

  /** True while an item is being handed to the sink. */
  get sending(): boolean {
    return this.busy !== 0 && !this.isFusedAndFree;
  }

  /** True if all that a send would do is call the sink. */
  get isFusible(): boolean {
    const isRunDue = (this.flags & (Flag.Again | Flag.Running)) === (Flag.Again as number);
    return this.ready && !isRunDue;
  }

  has(flag: Flag | Note | Trait): boolean {
    return (this.flags & flag) !== 0;
  }

  note(note: Note, isSo = true): void {
    this.flags = isSo ? this.flags | note : this.flags & ~note;
  }

  /** True if a real reader is attached. */
  get taken(): boolean {
    return this.sink !== undefined && this.sink.isPlaceholder !== true;
  }

  /** True if a new reader may attach. */
  get available(): boolean {
    return (!this.taken || this.sink?.givesWay === true) && (this.flags & Flag.Forked) === 0;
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
    return ((this.flags & (Flag.Blocked | Flag.Yield)) | this.busy) === 0 || this.wantsMoreUnfused();
  }

  /** Says that so many values are coming, so that a long run need not prove its length to the compiler. */
  expect(count: number): void {
    if (this.untilCompiler > 0 && count > this.untilCompiler) this.untilCompiler = 1;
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
    if (fault.isFatal && !this.finished) this.failure ??= () => fault.error;
    if (fault.origin !== undefined) fault.origin.stage ??= labelOf(this.producer);
    this.unfuse();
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
    if (((this.flags & Flag.Blocked) | this.busy) !== 0 && !this.drain()) return;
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
      } while ((this.flags & Flag.Again) !== 0 && this.drain());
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
    if (
      this.failure !== undefined &&
      (this.flags & (Flag.Backlog | Flag.Finished)) === (Flag.Finished as number)
    )
      this.putBack(Fault.fatal(this.failure()));
    if ((this.flags & Trait.WatchesReader) !== 0) this.producer.readerChanged?.();
  }

  /** Removes the reader and keeps the rest of the stream for another. */
  detach(): void {
    this.meter?.leaving();
    this.disconnect();
    this.pause();
    if ((this.flags & Trait.WatchesReader) !== 0) this.producer.readerChanged?.();
  }

  resume(): void {
    const { onward, sink } = this;
    // A pipe writes to the next stream, and a write minds the stack by itself.
    const isPiped =
      onward !== undefined && onward.has(Trait.Written) && sink !== (onward.producer as unknown);
    this.depth =
      onward === undefined || isPiped || (this.flags & Trait.BreaksStack) !== 0 ? 0 : onward.depth + 1;
    if (this.depth > MAXIMUM_DEPTH) {
      const stackBreak = new StackBreak<T>((producer, traits) => new Channel(producer, traits));
      this.interpose(stackBreak, stackBreak.output);
      stackBreak.output.resume();
      return;
    }
    if ((this.flags & Note.Suspended) !== 0) this.wake();
    if (onward === undefined && sink !== undefined) sink.context ??= new Context(sink);
    if (this.meter !== undefined) {
      this.meter.resume(this.flow);
      return;
    }
    this.flags &= ~Flag.Paused;
    this.run();
  }

  pause(): void {
    if ((this.flags & Flag.Paused) !== 0) return;
    this.unfuse();
    this.flags |= Flag.Paused;
    if ((this.flags & Trait.Passive) === 0) this.producer.stall();
    else this.firstInput?.pause();
  }

  /** Makes an item the next one out. */
  putBack(item: T | Fault): void {
    this.unfuse();
    (this.backlog ??= new Queue()).unshift(item);
    this.flags |= Flag.Backlog | Flag.Again;
  }

  /** Drops the items that wait, for a stage that has sent a first one ahead of time and must take it back. */
  takeBack(): void {
    this.backlog = undefined;
    this.flags &= ~Flag.Backlog;
  }

  // For the rest of the core, and for `stream/`.

  /** Puts a stage between this channel and its reader, who goes on with `output` unaware. */
  interpose(stage: Sink<T>, output: Channel<T>): void {
    const { sink } = this;
    this.unfuse();
    this.unlink();
    if (sink !== undefined) output.connect(sink);
    if (!this.paused) output.flags &= ~Flag.Paused;
    output.stream = this.stream;
    output.depth = this.depth;
    this.connect(stage);
    this.flags |= Flag.Again;
  }

  /** Puts the channel in the state of handing over an item, for one that was on its way before the channel was made. */
  enter(): void {
    this.flags &= ~Flag.Paused;
    this.busy = 1;
  }

  /** Ends that state. The channel goes on, unless an exception is passing. */
  leave(goesOn: boolean): void {
    this.busy = 0;
    if (goesOn) this.run();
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
    this.meter?.leaving();
    this.unfuse();
    this.flags = (this.flags & ~Flag.Backlog) | Flag.Finished | Flag.Stopped | Flag.Destroyed | Flag.Again;
    this.backlog = this.onRoom = undefined;
    this.failure = failure;
    if (failure !== undefined && this.sink !== undefined) this.putBack(Fault.aborting(failure()));
  }

  /** The compiler's door: sets or drops the shortcut, and says after how many values to ask again. */
  useShortcut(shortcut: Shortcut<T> | undefined, countdown: number): void {
    this.shortcut?.dissolve();
    const changesProducer = (shortcut ?? this.shortcut)?.produce !== undefined;
    if (changesProducer && (this.flags & Flag.Running) !== 0) this.flags |= Flag.Yield;
    this.shortcut = shortcut;
    this.receive = (shortcut ?? this.sink)?.value ?? ignore;
    this.untilCompiler = countdown;
  }

  /** The first half of `send`, for compiled code that has the sink's own inside it. Says whether that may run. */
  beginSend(sink: Sink<T>): boolean {
    if (((this.flags & Flag.Blocked) | this.busy) !== 0 || this.sink !== sink) return false;
    this.busy = 1;
    return true;
  }

  endSend(): void {
    this.busy = 0;
    if ((this.flags & Flag.Again) !== 0) this.run();
  }

  /** Lets the shortcut of an earlier channel call the sink directly, for as long as nothing else touches this one. */
  fuse(shortcut: Shortcut<T>, place: number): void {
    if (this.shortcut !== undefined) this.useShortcut(undefined, tuning.interval);
    this.shortcut = shortcut;
    this.busy = place + 1;
  }

  /** For the shortcut that it is fused to: puts the channel in the state that plain sends would have left. */
  separate(): void {
    this.busy = this.sending ? 1 : 0;
    this.shortcut = undefined;
  }

  /** Comes before any change to a channel's flow. Says whether the channel was fused. */
  unfuse(): boolean {
    if (this.busy <= 1) return false;
    this.shortcut?.dissolve();
    return true;
  }

  /** Hands over the value at which the countdown has run out. Compiled code calls this too, in place of its own. */
  callOut(value: T): void {
    if (this.meter !== undefined) {
      this.meter.value(this.passValue, value);
      return;
    }
    tuning.compile?.(this);
    this.passValue(value);
  }

  private get isFusedAndFree(): boolean {
    return this.busy > 1 && !this.isCarrying();
  }

  private isCarrying(): boolean {
    return (this.shortcut as Shortcut<T>).depth >= this.busy - 1;
  }

  private wantsMoreUnfused(): boolean {
    if (this.unfuse()) return this.wantsMore();
    if (this.ready) this.flags |= Flag.Again;
    return false;
  }

  private handOver(value: T): void {
    if (this.countdown !== 0 && --this.countdown === 0) this.callOut(value);
    else this.receive.call(this.sink, value);
  }

  private passValue(value: T): void {
    this.receive.call(this.sink, value);
  }

  private passError(fault: Fault): void {
    this.sink?.error(fault);
  }

  private passEnd(): void {
    const { sink } = this;
    this.flags |= Flag.Paused | Flag.Ended;
    this.disconnect();
    sink?.end();
  }

  private flow(): void {
    this.flags &= ~Flag.Paused;
    this.run();
  }

  private connect(sink: Sink<T>): void {
    if (this.shortcut !== undefined) this.useShortcut(undefined, 0);
    if (sink.isPlaceholder !== true) this.flags &= ~Note.Untouched;
    this.sink = sink;
    this.receive = sink.value;
    sink.input = this;
    this.link(sink);
    if (this.meter === undefined) this.countdown = tuning.interval;
    else this.meter.connected(sink);
    if ((this.flags & Note.AwaitsConsumer) !== 0) this.seekConsumer();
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
    this.unfuse();
    this.flags |= Flag.Finished;
    this.letGo(error);
    return true;
  }

  private hold(item: T | Fault): void {
    if (this.unfuse()) {
      this.sendHeld(item);
      return;
    }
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
      if (!(item instanceof Fault)) this.handOver(item);
      else if (this.meter === undefined) this.passError(item);
      else this.meter.error(this.passError, item);
    } finally {
      this.busy = 0;
    }
  }

  /** Delivers the backlog, then the end if it is due. Says whether the producer should go on. */
  private drain(): boolean {
    this.unfuse();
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
    if (this.meter === undefined) this.passEnd();
    else this.meter.end(this.passEnd);
    return false;
  }

  private announceRoom(onRoom: () => void): void {
    this.onRoom = undefined;
    this.flags |= Flag.Again;
    onRoom();
  }
}
