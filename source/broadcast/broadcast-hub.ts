import type { Channel } from '../core/channel';
import type { Fault } from '../core/fault';
import { stateOf } from '../core/relay';
import { placeholder } from '../core/release';
import type { Branch } from '../core/trunk';
import { Hub } from '../stream/hub';
import { Lifecycle } from '../stream/lifecycle';
import { Stream } from '../stream/stream';
import type { Broadcaster } from './broadcaster';
import { Subscriber } from './subscriber';

/** The hub of a broadcast. Its direct reader is the broadcaster, and every other reader is a subscriber of that. */
export class BroadcastHub<T> extends Hub<T> {
  /** For a reader that does not fork first. */
  private spare: Subscriber<T> | undefined = undefined;
  /** Keeps it flowing for `data` listeners, and after `resume`. */
  private listener: Subscriber<T> | undefined = undefined;

  constructor(
    private readonly stream: Stream<T>,
    private readonly broadcaster: Broadcaster<T>,
  ) {
    super(stream._channel, new Lifecycle(stream, false));
    this.output.attach(broadcaster);
  }

  override get forReader(): Channel<T> {
    if (this.spare?.output.available !== true || this.spare.position !== -1) {
      this.spare = new Subscriber<T>(this.broadcaster);
      new Stream(this.spare);
    }
    return this.spare.output;
  }

  override branch(kind: 'fork' | 'observe'): Branch<T> {
    return kind === 'fork' ? new Subscriber<T>(this.broadcaster) : super.branch(kind);
  }

  override drive(wish: 'flow' | 'pause'): void {
    super.drive(wish);
    if (wish === 'pause' || this.listener !== undefined) return;
    const { output } = (this.listener = new Subscriber<T>(this.broadcaster));
    output.attach(placeholder());
    output.resume();
  }

  override error(fault: Fault): void {
    super.error(fault);
    if (fault.isAbort) this.broadcaster.cutShort(fault);
  }

  override end(): void {
    const { destroyed } = stateOf(this.stream._channel);
    super.end();
    if (destroyed) this.broadcaster.cutShort(undefined);
  }
}
