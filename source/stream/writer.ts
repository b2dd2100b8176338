import type { Channel } from '../core/channel';
import { running } from '../core/context';
import type { Fault } from '../core/fault';
import { isNil, type Nil } from '../core/nil';
import { outputOf } from '../core/relay';
import { afterNil } from '../core/stage';
import { soon, Trampoline } from '../support/schedule';
import type { NullEmitter } from './null-emitter';
import type { Stream } from './stream';

/** Streams that write to one another call one another. This keeps a long line of them off the stack. */
const crossings = /* @__PURE__ */ new Trampoline(8);

export function writerOf<T>(stream: Stream<T>): Writer<T> {
  return (stream._writer ??= new Writer(stream, stream._channel));
}

/** What `write` does: adds a value, or ends the stream if it is `nil`. Says whether there is room for more. */
export function writeTo<T>(stream: Stream<T>, value: T | Nil): boolean {
  const writer = writerOf(stream);
  if (!isNil(value)) return writer.write(value);
  writer.end();
  return false;
}

/** The writable side of a stream, made at its first write. */
export class Writer<T> {
  hasEnded = false;
  /** True while `end()` is on the stack. */
  isEnding = false;
  hasFinished = false;
  /** What every `writeAsync` that is waiting waits for. */
  room: Promise<void> | undefined = undefined;
  /** Called when there is room, or when all has been read after the end. */
  wake: (() => void) | undefined = undefined;
  private readonly inlet: Channel<T>;
  /** How many writes wait for the stack to unwind. Later ones must wait behind them. */
  private postponed = 0;

  constructor(
    private readonly stream: NullEmitter,
    private readonly origin: Channel<T>,
  ) {
    this.inlet = (origin.producer.inlet?.() as Channel<T> | undefined) ?? origin;
  }

  /** Where a write goes now. */
  get channel(): Channel<T> {
    return this.origin.level === undefined ? this.inlet : outputOf(this.origin);
  }

  /** Says whether there is room for more. If not, `drain` follows when there is. */
  write(item: T | Fault): boolean {
    const { channel } = this;
    running.context = undefined;
    if (this.hasEnded || (channel.finished && !channel.stopped)) throw afterNil('write to stream');
    if (this.postponed > 0 || crossings.isFull) {
      this.postpone(channel.sendHeld.bind(channel, item));
    } else {
      crossings.enter();
      try {
        channel.sendHeld(item);
      } finally {
        crossings.leave();
      }
      if (channel.ready) return true;
    }
    this.awaitRoom();
    return false;
  }

  end(): void {
    if (this.hasEnded || this.channel.destroyed) return;
    this.hasEnded = true;
    // Not at once, so that a listener added just after `end()` still hears it.
    soon(() => {
      this.hasFinished = true;
      this.stream.emit('finish');
    });
    this.cross(() => {
      this.isEnding = true;
      try {
        this.channel.stop();
      } finally {
        this.isEnding = false;
      }
    });
  }

  /** Acts now if the stack has room, or else once it has unwound. */
  private cross(act: () => void): void {
    if (this.postponed === 0 && !crossings.isFull) crossings.run(act);
    else this.postpone(act);
  }

  private postpone(act: () => void): void {
    this.postponed++;
    crossings.postpone(() => {
      this.postponed--;
      act();
      this.awaitRoom();
      this.channel.run();
    });
  }

  private awaitRoom(): void {
    const { channel } = this;
    if (!channel.finished) channel.onRoom = this.roomMade;
  }

  private readonly roomMade = (): void => {
    // The channel looks empty while writes wait for the stack, but it has no room.
    if (this.postponed > 0) return;
    this.wake?.();
    if (!this.channel.finished) crossings.run(() => this.stream.emit('drain'));
  };
}
