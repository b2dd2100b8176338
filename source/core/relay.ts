import { ignore } from '../support/guards';
import type { Channel } from './channel';
import type { Fault } from './fault';
import { Trait } from './flag';
import { spentChannels } from './graph';
import { type Nature, OPENS_STREAMS, STATELESS } from './nature';
import type { Sink } from './protocol';
import { Transform } from './stage';

/**
 * What an inner stream is to the stream whose items it supplies:
 * - `rest`: all that is still to come.
 * - `part`: one of several, so the stream goes on even if this one is cut short.
 * - `body`: what the stream is made from, so the stream is cut short with it, though a tail may follow.
 */
export type Share = 'rest' | 'part' | 'body';

/** One depth of nesting in a relay. It is the reader of the channel that waits for this level to end. */
export class Level implements Sink<never> {
  /** The waiting channel. It is paused, so nothing comes from it. */
  input: Channel | undefined = undefined;
  /** Set when this level has become part of another. */
  mergedInto: Level | undefined = undefined;

  constructor(
    /** The relay that runs this level, until it has ended. */
    public relay: Relay<unknown> | undefined,
    public outer: Level | undefined,
    /** How many of the streams around this level go on if it is cut short. */
    readonly survivors = 0,
  ) {}

  get output(): Channel | undefined {
    return this.relay?.output;
  }

  readonly value = ignore;
  readonly error = ignore;
  readonly end = ignore;
}

/**
 * Reads whichever stream now supplies another's items: a redirect's target, the second half of a
 * `concat`, an inner stream of `flatMap`. Streams nested in one another share one relay and its stack of
 * levels, so any depth costs one hop for each value and no call stack.
 */
export class Relay<T> extends Transform<T> {
  private root = new Level(this, undefined);
  private top = this.root;

  constructor() {
    super('', undefined, Trait.Verbatim);
  }

  get nature(): Nature {
    return this.top.survivors === this.root.survivors ? STATELESS : OPENS_STREAMS;
  }

  /** Has `inner` supply the items of `channel`, which must be ready: until its end, or else for good. */
  static enter<T>(channel: Channel<T>, inner: Channel<T>, share: Share): void {
    let relay = channel.sink;
    if (!(relay instanceof Relay)) {
      const own = new Relay<T>();
      channel.interpose(own, own.output);
      relay = own;
    }
    (relay as Relay<T>).enter(channel, inner, share);
  }

  /** A part that is cut short does not end the stream around it. */
  override error(fault: Fault): void {
    this.output.fail(this.top.survivors === this.root.survivors ? fault : fault.survived());
  }

  override end(): void {
    const { top } = this;
    if (top.outer === undefined) {
      this.output.finish();
      return;
    }
    this.top = top.outer;
    (top.input as Channel<T>).replaceReader(this);
    top.relay = top.outer = undefined;
    this.output.run();
  }

  override isSpent(): boolean {
    return true;
  }

  override inlet(): undefined {
    return undefined;
  }

  private enter(channel: Channel<T>, inner: Channel<T>, share: Share): void {
    this.dropSpentLevels();
    const outer = (channel.level = this.top);
    if (share === 'rest') {
      channel.detach();
    } else {
      this.top = new Level(this, outer, outer.survivors + (share === 'part' ? 1 : 0));
      channel.replaceReader(this.top);
    }
    inner.replaceReader(this);
    if (share === 'rest') channel.endUnread();
    this.output.run();
  }

  /** There is no need to come back to a stream that has only its end left, so recursion keeps no frames. */
  private dropSpentLevels(): void {
    for (let { top } = this; top.outer !== undefined; top = this.top) {
      const spent = spentChannels(top.input as Channel);
      if (spent === undefined) return;
      this.top = top.mergedInto = top.outer;
      for (const channel of spent) channel.detach();
      top.relay = top.outer = undefined;
      for (const channel of spent) channel.endUnread();
    }
  }

  /** The channels that stand aside until the channel has ended, such as that of `concat` for its first half. */
  static waitingFor({ sink }: Channel): Channel[] {
    const waiting = [];
    let level = sink instanceof Relay ? sink.top : sink instanceof Level ? sink.outer : undefined;
    for (; level?.input !== undefined; level = level.outer) waiting.push(level.input);
    return waiting;
  }

  /** Gives a level a relay of its own, because the program wants to read or stop just that stream. */
  isolate(level: Level): Channel<T> {
    if (level === this.root) return this.output;
    const own = new Relay<T>();
    this.input?.interpose(own, own.output);
    own.root = level;
    own.top = this.top;
    this.top = new Level(this, level.outer, level.survivors);
    level.input?.replaceReader(this.top);
    level.outer = undefined;
    for (let moved: Level | undefined = own.top; moved !== undefined; moved = moved.outer) {
      moved.relay = own;
      moved.input?.replaceReader(moved);
    }
    return own.output;
  }
}

/** The level that now supplies a channel's items, if one does. */
function levelOf(channel: Channel): Level | undefined {
  let { level } = channel;
  while (level?.mergedInto !== undefined) level = level.mergedInto;
  if (level?.relay === undefined) return undefined;
  // Once the relay has closed, the streams that were nested in it stand alone again.
  return level.outer !== undefined && level.relay.output.finished ? undefined : level;
}

/** The channel that carries all of a stream's items and no others, its inner streams' included. */
export function outputOf<T>(channel: Channel<T>): Channel<T> {
  const level = levelOf(channel);
  return level === undefined ? channel : (level.relay as Relay<T>).isolate(level);
}

/** A channel that is in the same state as `outputOf`'s, found without changing anything. */
export function stateOf(channel: Channel): Channel {
  return levelOf(channel)?.output ?? channel;
}
