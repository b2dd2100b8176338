import type { Shortcut } from '../core/protocol';
import { tuning } from '../core/tuning';
import { ignore } from '../support/guards';
import type { Part, Run } from './run';

/**
 * A shape's code, whose instance sets the fusion's `value`, `produce` and `callSite`. As a class of its own, it lets the
 * JavaScript engine know what each of its fields holds.
 */
export type CodeClass = new (run: Run, fusion: Fusion) => object;

/** To fuse and dissolve costs about as much as is gained on so many values. */
const WORTHWHILE = 4;
const LONGEST_WAIT = 1024;

/**
 * A run's shortcut. While it is on, the channels between the stages are fused: each stage goes straight on to the next,
 * with no flow control. Whatever pauses, closes, relinks or sends to one of them dissolves it first. The channels are
 * then just as plain sends would have left them, and the value in flight goes on through those.
 */
export class Fusion implements Shortcut<unknown> {
  isOn = false;
  depth = 0;
  /** The values since it came on. */
  carried = 0;
  /** The values until it tries to come on again. */
  wait = 1;
  private lastWait = 1;
  value: (value: unknown) => void = ignore;
  produce: (() => void) | undefined = undefined;
  /** From which of its places a hub calls `code`. */
  callSite = 0;
  readonly code: object;

  constructor(
    private readonly run: Run,
    ShapeCode: CodeClass,
  ) {
    this.code = new ShapeCode(run, this);
  }

  /** Called between two values, once the wait is over. */
  comeOn(): void {
    const { run } = this;
    this.carried = 0;
    for (let place = 1; place < run.length; place++) {
      const { channel, isCounted, stage } = run[place] as Part;
      const hasChanged = channel.sink !== stage || isCounted !== (channel.meter !== undefined);
      if (hasChanged) run[0].channel.useShortcut(undefined, tuning.interval);
      if (hasChanged || !channel.isFusible) {
        this.rest();
        return;
      }
    }
    for (let place = 1; place < run.length; place++) (run[place] as Part).channel.fuse(this, place);
    this.isOn = true;
  }

  dissolve(): void {
    if (!this.isOn) return;
    const { run } = this;
    this.isOn = false;
    for (let place = 1; place < run.length; place++) (run[place] as Part).channel.separate();
    this.rest();
  }

  /** A run that is disturbed at nearly every value tries less and less often. */
  private rest(): void {
    this.wait = this.lastWait = this.carried < WORTHWHILE ? Math.min(this.lastWait * 2, LONGEST_WAIT) : 1;
  }
}
