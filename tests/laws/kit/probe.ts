import type { Channel } from '../../../source/core/channel';
import type { Fault } from '../../../source/core/fault';
import { PULLED } from '../../../source/core/nature';
import type { Sink } from '../../../source/core/protocol';
import { Stage } from '../../../source/core/stage';

/** `burst` sends everything at first demand, whether it is wanted or not. */
export type Pace = 'sync' | 'async' | 'burst';

/** A source that holds a resource, and counts what is done to it. An `Error` is sent as an error. */
export class ProbeSource<T> extends Stage<T> {
  reads = 0;
  disposals = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly items: (T | Error)[],
    private readonly pace: Pace,
  ) {
    super('probe');
    this.output.own(this);
  }

  get nature() {
    return PULLED;
  }

  override produce() {
    const { output, pace } = this;
    if (pace !== 'async') {
      while (pace === 'burst' ? !output.finished : output.ready) this.give(this.reads++);
    } else if (this.timer === undefined) {
      const index = this.reads++;
      this.timer = setTimeout(() => {
        this.timer = undefined;
        this.give(index);
        output.run();
      }, 1);
    }
  }

  close() {
    this.disposals++;
    clearTimeout(this.timer);
  }

  private give(index: number) {
    const item = this.items[index];
    if (index >= this.items.length) this.output.finish();
    else if (item instanceof Error) this.output.fail(item);
    else this.output.send(item as T);
  }
}

/** A reader that notes every breach of the sink's contract. */
export class ProbeSink implements Sink<unknown> {
  input: Channel | undefined;
  readonly values: unknown[] = [];
  readonly errors: unknown[] = [];
  readonly breaches: string[] = [];
  ends = 0;
  private wants = false;
  private isInCall = false;

  constructor(private readonly onItem: (sink: ProbeSink) => void) {}

  resume() {
    this.wants = true;
    this.input?.resume();
  }

  pause() {
    this.wants = false;
    this.input?.pause();
  }

  value(value: unknown) {
    this.receive(() => {
      this.values.push(value);
      this.onItem(this);
    });
  }

  error({ error }: Fault) {
    this.receive(() => {
      this.errors.push(error);
      this.onItem(this);
    });
  }

  end() {
    this.receive(() => this.ends++);
  }

  private receive(take: () => void) {
    if (this.isInCall) this.breaches.push('the reader was re-entered');
    if (!this.wants) this.breaches.push('the reader was called while paused');
    if (this.ends > 0) this.breaches.push('the reader was called after the end');
    this.isInCall = true;
    take();
    this.isInCall = false;
  }
}
