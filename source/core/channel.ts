import { asError } from '../support/errors';
import { Queue } from '../support/queue';
import { Fault } from './fault';
import { Flag } from './flag';
import { alreadyConsumed } from './names';
import type { Cursor, Producer, Round, Shortcut, Sink } from './protocol';
import type { Level } from './relay';
import { abandonInputs, NO_INPUTS } from './release';
import { StackBreak } from './stack-break';
import { tuning } from './tuning';

/** How many stages may call one another before a `StackBreak` goes between them. */
const MAXIMUM_DEPTH = 128;

/**
 * The link from a producer to one sink. All flow control lives here, in one class: a producer may
 * `send`, `fail` and `finish` at any time, from any callback, and the sink still gets items in
 * order, one call at a time, and only while it wants them.
 */
export class Channel<T = unknown> {
  flags: number = Flag.Paused;
  sink: Sink<T> | undefined = undefined;
  shortcut: Shortcut<T> | undefined = undefined;
  /** How many more values to send before asking for a shortcut. */
  countdown = 0;
  /** The sink's own output. */
  onward: Channel | undefined = undefined;
  /** A passive producer's input. Going through this spares a call to the producer at each pause and resume. */
  feed: Channel | undefined = undefined;
  /** The number of stages between here and the terminal, or the nearest stack break. */
  depth = 0;
  backlog: Queue<T | Fault> | undefined = undefined;
  /** The stream that shows this channel to the program. */
  stream: { readonly _channel: Channel } | undefined = undefined;
  /** Set once the producer has let another stream speak for it; see `Relay`. */
  level: Level | undefined = undefined;
  /** Makes the error that any later reader gets in place of the items that were dropped. */
  failure: (() => unknown) | undefined = undefined;
  /** Called once, the next time that an item would go straight through. */
  onRoom: (() => void) | undefined = undefined;

  constructor(readonly producer: Producer) {}

  /** Whether an item sent now would go straight to the sink. */
  get ready(): boolean {
    return (this.flags & Flag.Blocked) === 0;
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

  /** Whether a real reader is attached. */
  get taken(): boolean {
    return this.sink !== undefined && this.sink.isPlaceholder !== true;
  }

  /** Whether a new reader may attach. */
  get available(): boolean {
    return !this.taken && (this.flags & Flag.Forked) === 0;
  }

  // Going down: for the producer.

  send(value: T): void {
    if ((this.flags & Flag.Blocked) !== 0) {
      this.hold(value);
      return;
    }
    this.flags |= Flag.Busy;
    try {
      if (this.shortcut === undefined && --this.countdown === 0) this.warm();
      if (this.shortcut === undefined) this.sink?.value(value);
      else this.shortcut.value(value);
    } finally {
      this.flags &= ~Flag.Busy;
    }
    if ((this.flags & Flag.Again) !== 0) this.run();
  }

  /** Sends as many items of one array, or of several in turn, as a shortcut can, which may be none. */
  rush(from: Cursor | Round): void {
    if (this.shortcut === undefined || !this.ready) return;
    this.flags |= Flag.Busy;
    try {
      if ('turn' in from) this.shortcut.readInTurn(from);
      else this.shortcut.readArray(from);
    } finally {
      this.flags &= ~Flag.Busy;
    }
    if ((this.flags & Flag.Again) !== 0) this.run();
  }

  fail(error: unknown): void {
    const item = new Fault(asError(error));
    if (!this.ready) {
      this.hold(item);
      return;
    }
    this.deliver(item);
    if ((this.flags & Flag.Again) !== 0) this.run();
  }

  /** Sends a value or a held error. */
  sendHeld(item: T | Fault): void {
    if (item instanceof Fault) this.fail(item.error);
    else this.send(item);
  }

  /** Ends the stream after what has been sent, and lets go of whatever the producer still reads. */
  finish(): void {
    if (this.seal()) this.drain();
  }

  /** Sends an error, then the end. */
  finishWith(error: unknown): void {
    this.fail(error);
    this.finish();
  }

  /** Finishes from outside: whatever the producer still sends is ignored. */
  stop(): void {
    if (!this.finished) this.flags |= Flag.Stopped;
    this.finish();
  }

  /** Does all that `finish` does but deliver. Says whether there was anything to do. */
  seal(): boolean {
    if ((this.flags & Flag.Finished) !== 0) return false;
    this.flags |= Flag.Finished;
    if ((this.flags & Flag.Passive) !== 0 && this.feed === undefined) return true;
    const { producer } = this;
    const inputs = producer.inputs();
    if (inputs !== NO_INPUTS) abandonInputs(inputs, producer);
    producer.dispose();
    return true;
  }

  /** Delivers what is held and asks the producer for more, in a loop rather than by recursion. */
  run(): void {
    if ((this.flags & Flag.Blocked) !== 0 && !this.drain()) return;
    if ((this.flags & Flag.Running) !== 0) {
      this.flags |= Flag.Again;
      return;
    }
    this.flags |= Flag.Running;
    try {
      do {
        this.flags &= ~Flag.Again;
        if (this.onRoom !== undefined) this.announceRoom(this.onRoom);
        else if (this.feed === undefined) this.producer.produce();
        else this.feed.resume();
      } while ((this.flags & Flag.Again) !== 0 && this.drain());
    } finally {
      this.flags &= ~Flag.Running;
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
      this.putBack(new Fault(this.failure()));
    if ((this.flags & Flag.WatchesReader) !== 0) this.producer.readerChanged?.();
  }

  /** Removes the reader and keeps the rest of the stream for another. */
  detach(): void {
    this.disconnect();
    this.pause();
    if ((this.flags & Flag.WatchesReader) !== 0) this.producer.readerChanged?.();
  }

  resume(): void {
    this.depth = this.onward === undefined ? 0 : this.onward.depth + 1;
    if (this.depth > MAXIMUM_DEPTH) {
      const stackBreak = new StackBreak<T>((producer) => new Channel(producer));
      this.interpose(stackBreak, stackBreak.output);
      stackBreak.output.onward = undefined;
      stackBreak.output.resume();
      return;
    }
    this.flags &= ~Flag.Paused;
    this.run();
  }

  pause(): void {
    if ((this.flags & Flag.Paused) !== 0) return;
    this.flags |= Flag.Paused;
    if (this.feed === undefined) this.producer.stall();
    else this.feed.pause();
  }

  // For the rest of the core.

  /** Puts a stage between this channel and its reader, who goes on with `output` unaware. */
  interpose(stage: Sink<T>, output: Channel<T>): void {
    if (this.sink !== undefined) output.connect(this.sink);
    if (!this.paused) output.flags &= ~Flag.Paused;
    output.stream = this.stream;
    output.depth = this.depth;
    this.connect(stage);
    this.flags |= Flag.Again;
  }

  /** Makes an item the next one out. */
  putBack(item: T | Fault): void {
    (this.backlog ??= new Queue()).unshift(item);
    this.flags |= Flag.Backlog | Flag.Again;
  }

  /** Ends a spent channel without telling its reader, who knows. */
  endUnread(): void {
    this.flags |= Flag.Stopped | Flag.Ended;
    this.detach();
    this.seal();
  }

  /** Drops what is held and accepts nothing more. The caller disposes of the producer. */
  close(failure: (() => unknown) | undefined): void {
    this.flags = (this.flags & ~Flag.Backlog) | Flag.Finished | Flag.Stopped | Flag.Destroyed | Flag.Again;
    this.backlog = undefined;
    this.onRoom = undefined;
    this.failure = failure;
    if (failure !== undefined && this.sink !== undefined) this.putBack(new Fault(failure()));
  }

  /** Drops the shortcut, because the stages that it stood for have changed. */
  cool(): void {
    this.shortcut = undefined;
    this.countdown = tuning.interval;
  }

  private warm(): void {
    this.cool();
    tuning.compile?.(this);
  }

  private connect(sink: Sink<T>): void {
    this.cool();
    this.flags &= ~Flag.Abandoned;
    this.sink = sink;
    const onward = (this.onward = sink.output);
    if (onward !== undefined && (onward.flags & Flag.Passive) !== 0) onward.feed = this;
    sink.input = this;
  }

  private disconnect(): void {
    if (this.sink?.input === this) this.sink.input = undefined;
    if (this.onward?.feed === this) this.onward.feed = undefined;
    this.sink = this.shortcut = this.onward = undefined;
  }

  private hold(item: T | Fault): void {
    if (this.finished) return;
    (this.backlog ??= new Queue()).push(item);
    const wasFlowing = (this.flags & (Flag.Paused | Flag.Backlog)) === 0;
    this.flags |= Flag.Backlog | Flag.Again;
    if (wasFlowing) this.producer.stall();
  }

  private deliver(item: T | Fault): void {
    this.flags |= Flag.Busy;
    try {
      if (item instanceof Fault) this.sink?.error(item.error);
      else this.sink?.value(item);
    } finally {
      this.flags &= ~Flag.Busy;
    }
  }

  /** Delivers the backlog, then the end if it is due. Says whether the producer should go on. */
  private drain(): boolean {
    if ((this.flags & Flag.Busy) !== 0) {
      this.flags |= Flag.Again;
      return false;
    }
    while ((this.flags & (Flag.Paused | Flag.Backlog)) === (Flag.Backlog as number)) {
      const backlog = this.backlog as Queue<T | Fault>;
      if (backlog.length === 1) this.flags &= ~Flag.Backlog;
      this.deliver(backlog.shift());
    }
    if ((this.flags & Flag.Paused) !== 0) return false;
    if ((this.flags & Flag.Finished) === 0) return true;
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
