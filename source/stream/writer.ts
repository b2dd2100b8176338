import type { Channel } from '../core/channel';
import { Relay } from '../core/relay';
import { afterNil } from '../stages/scripted';
import type { Emitter } from './emitter';

/** The writable side of a stream, made at its first write. */
export class Writer<T> {
  hasEnded = false;
  /** Whether `end()` is on the stack. */
  isEnding = false;
  hasFinished = false;
  /** What every `writeAsync` that is waiting waits for. */
  room: Promise<void> | undefined = undefined;
  private readonly inlet: Channel<T> | undefined;

  constructor(
    private readonly stream: Emitter,
    private readonly origin: Channel<T>,
  ) {
    this.inlet = origin.producer.inlet?.() as Channel<T> | undefined;
  }

  /** Where a write goes now. */
  get channel(): Channel<T> {
    const { origin } = this;
    return origin.level === undefined ? (this.inlet ?? origin) : Relay.outputOf(origin);
  }

  /** Says whether there is room for more. If not, `drain` follows when there is. */
  write(item: unknown, isError: boolean): boolean {
    const { channel } = this;
    if (channel.finished && (this.hasEnded || !channel.stopped)) throw afterNil('write to stream');
    if (isError) channel.fail(item);
    else channel.send(item as T);
    if (channel.ready) return true;
    if (!channel.finished) channel.onRoom = this.emitDrain;
    return false;
  }

  end(): void {
    if (this.hasEnded || this.channel.destroyed) return;
    this.hasEnded = true;
    // Not at once, so that a listener added just after `end()` still hears it.
    queueMicrotask(() => {
      this.hasFinished = true;
      this.stream.emit('finish');
    });
    this.isEnding = true;
    try {
      this.channel.stop();
    } finally {
      this.isEnding = false;
    }
  }

  private readonly emitDrain = (): void => {
    this.stream.emit('drain');
  };
}
