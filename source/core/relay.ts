import type { Channel } from './channel';
import { Flag } from './flag';
import { Transform } from './stage';

/** One depth of nesting in a relay. A stream that hands over for good leaves its level to the next. */
export class Level {
  constructor(
    /** The relay that runs this level, until it has ended. */
    public relay: Relay<unknown> | undefined,
    public outer: Level | undefined,
    /** The channel that goes on when this level ends. */
    public caller: Channel | undefined,
  ) {}
}

/**
 * Reads whichever stream now speaks for another: a redirect's target, the second half of a
 * `concat`, an inner stream of `flatMap`. Streams nested in one another share one relay and its
 * stack of levels, so any depth costs one hop for each value and no call stack.
 */
export class Relay<T> extends Transform<T> {
  private root = new Level(this, undefined, undefined);
  private top = this.root;

  constructor() {
    super('', undefined);
  }

  /** Lets `inner` speak for `channel`, which must be ready: until its end, or else for good. */
  static enter<T>(channel: Channel<T>, inner: Channel<T>, comesBack: boolean): void {
    let relay = channel.sink;
    if (!(relay instanceof Relay)) {
      const own = new Relay<T>();
      channel.interpose(own, own.output);
      relay = own;
    }
    (relay as Relay<T>).enter(channel, inner, comesBack);
  }

  /** The channel that carries all of a stream's items, its inner streams' included. */
  static outputOf<T>(channel: Channel<T>): Channel<T> {
    const { level } = channel;
    return level?.relay === undefined ? channel : (level.relay.isolate(level) as Channel<T>);
  }

  override end(): void {
    const { top } = this;
    if (top.outer === undefined) {
      this.output.finish();
      return;
    }
    this.top = top.outer;
    const caller = top.caller as Channel<T>;
    top.relay = top.outer = top.caller = undefined;
    caller.replaceReader(this);
    this.output.run();
  }

  override *inputs(): Generator<Channel> {
    if (this.input !== undefined) yield this.input;
    for (let level: Level | undefined = this.top; level?.caller !== undefined; level = level.outer)
      yield level.caller;
  }

  override isSpent(): Channel | undefined {
    return this.top === this.root ? this.input : undefined;
  }

  override dispose(): void {
    for (let level = this.top; level.outer !== undefined; level = level.outer) level.relay = undefined;
    this.top = this.root;
  }

  override inlet(): undefined {
    return undefined;
  }

  private enter(channel: Channel<T>, inner: Channel<T>, comesBack: boolean): void {
    channel.level = this.top;
    channel.detach();
    if (comesBack) this.top = new Level(this, this.top, channel);
    else channel.flags |= Flag.Stopped | Flag.Ended;
    inner.replaceReader(this);
    if (!comesBack) channel.seal();
    this.output.run();
  }

  /** Gives a level a relay of its own, because the program wants to watch or stop just that stream. */
  private isolate(level: Level): Channel<T> {
    if (level === this.root) return this.output;
    const own = new Relay<T>();
    this.input?.interpose(own, own.output);
    own.root = level;
    own.top = this.top;
    this.top = new Level(this, level.outer, level.caller);
    level.outer = level.caller = undefined;
    for (let moved: Level | undefined = own.top; moved !== undefined; moved = moved.outer) moved.relay = own;
    return own.output;
  }
}
