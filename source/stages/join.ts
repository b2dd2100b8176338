import type { Channel } from '../core/channel';
import type { Sink } from '../core/protocol';
import { inputsOf, Transform } from '../core/stage';
import { openInner } from '../sources/to-stream';
import { adopt, protectWaiting } from '../sources/waiting';
import type { Stream } from '../stream/stream';

/** A stage that reads several of its items at once as streams, each through a lane of its own. */
export abstract class Join<Out, Lane extends Sink<never>> extends Transform<unknown, Out> {
  constructor(name: string, source: Stream<unknown>) {
    super(name, source);
    protectWaiting(source);
  }

  override adopt(item: unknown): Channel | undefined {
    return adopt(item);
  }

  override inputs(): Iterable<Channel> {
    return inputsOf(this.readers());
  }

  override inlet(): undefined {
    return undefined;
  }

  /** Whether the lanes' items go out as they are, rather than side by side. */
  protected get pools(): boolean {
    return false;
  }

  /** The lanes that may still be reading. */
  protected abstract lanes(): Iterable<Lane>;

  /** Attaches a lane to an item, and says whether that worked. If not, any error has been sent. */
  protected open(item: unknown, lane: Lane): boolean {
    try {
      const outlet = openInner<never>(item)._outlet();
      // A stream that comes again, such as a shared empty one, has nothing to add to what it is giving.
      if (this.pools && outlet.onward === this.output) return false;
      outlet.attach(lane);
      return true;
    } catch (error) {
      this.output.fail(error);
      return false;
    }
  }

  private *readers(): Generator<{ input: Channel | undefined }> {
    yield this;
    yield* this.lanes();
  }
}
