import { Trait } from '../core/flag';
import { type Nature, STATELESS } from '../core/nature';
import type { Resource } from '../core/ownership';
import { Transform } from '../core/stage';
import { Stream } from '../stream/stream';
import { check, checkAmount, checkFunction, checkOptions } from '../support/arguments';
import { attempt } from '../support/errors';
import { toWeigher } from '../support/given';
import type { Stats } from './figures';
import { Monitor, monitorOf } from './monitor';
import { Screen, sizeOf, terminal } from './screen';
import { fitted, tableOf } from './table';

/** One report from `progress`. */
export interface Progress {
  /** How many values have passed, or their total weight. */
  count: number;
  total: number | undefined;
  /** The mean count per second since reading began. */
  rate: number;
  /** The milliseconds left at that rate. It needs a `total`, and a rate above 0. */
  remaining: number | undefined;
  /** With `stages`, what `stats` gives. */
  stats?: Stats;
}

export interface ProgressOptions<T> {
  /** The count at which the stream will be complete. */
  total?: number | undefined;
  /** How much each value counts for: a function or a property name. 1 by default. */
  weigh?: ((value: T) => number) | keyof T;
  /** The shortest time between two reports, in milliseconds. 200 by default. */
  every?: number;
  /** If true, the stream is monitored, and a table of its stages is drawn below the bar. */
  stages?: boolean;
  /** Called with each report. If it is given, nothing is drawn. */
  report?: (progress: Progress) => unknown;
}

type Teller = (progress: Progress, isLast: boolean) => unknown;

const BAR_WIDTH = 20;

/** The fewest milliseconds between two drawings of a table that no value has called for. */
const SHORTEST_REFRESH = 100;

/**
 * Reports how far the stream has got, and passes every item on.
 *
 * By default it draws a bar on stderr, if that is a terminal. It reports as values pass, at most once in
 * `every` milliseconds, and once more when the stream is over. With `stages: true` it draws a
 * [live table](../guide/debugging.md#a-stream-is-slow) of the stages too, also while no value passes.
 *
 * @example
 * _(['ab', 'cde'])
 *   .progress({ weigh: 'length', every: 60_000, report: ({ count }) => console.log(count, 'letters') })
 *   .resume();
 * // => 5 letters
 */
export function progress<T>(this: Stream<T>, options: ProgressOptions<T> = {}): Stream<T> {
  checkOptions('progress', options, ['total', 'weigh', 'every', 'stages', 'report']);
  const { total, weigh = () => 1, every = 200, stages = false, report } = options;
  if (total !== undefined) checkAmount('progress', 'total', total);
  checkAmount('progress', 'every', every);
  if (report !== undefined) checkFunction('progress', 'report', report);
  check(typeof stages === 'boolean', 'progress', 'stages', 'a boolean', stages);
  const weigher = toWeigher('progress', weigh);
  const monitor = stages ? (monitorOf(this._channel) ?? new Monitor('stream', this._channel)) : undefined;
  const refreshes = stages && report === undefined && terminal() !== undefined;
  return new Stream(new ProgressStage(this, total, weigher, every, tellerOf(report, monitor), refreshes));
}

function tellerOf(
  report: ((progress: Progress) => unknown) | undefined,
  monitor: Monitor | undefined,
): Teller {
  if (monitor === undefined) return report === undefined ? drawBar : (state) => report(state);
  if (report !== undefined) return (state) => report({ ...state, stats: monitor.stats() });
  const screen = new Screen();
  let isOver = false;
  return (state, isLast) => {
    const target = terminal();
    if (target === undefined || (isOver && !screen.isIntact)) return;
    isOver = isLast;
    const [width, height] = sizeOf(target);
    const heading = fitted(`${monitor.name}: ${lineOf(state)}`, width).trimEnd();
    screen.draw(target, [heading, ...tableOf(monitor.listing(), width, height - 1)]);
  };
}

/** Reads the clock as values pass, since a timer would never fire during a synchronous run. */
class ProgressStage<T> extends Transform<T> implements Resource {
  private count = 0;
  /** When the first demand came, until the last report has been made. */
  private started: number | undefined = undefined;
  private reported = 0;
  private last: Progress | undefined = undefined;
  private timer: ReturnType<typeof setInterval> | undefined = undefined;

  constructor(
    source: Stream<T>,
    private readonly total: number | undefined,
    private readonly weigh: (value: T) => number,
    private readonly every: number,
    private readonly tell: Teller,
    /** True if it reports while no value passes too, which is when a table is most wanted. */
    private readonly refreshes: boolean,
  ) {
    super('progress', source, Trait.Verbatim);
    this.output.own(this);
  }

  get nature(): Nature {
    return STATELESS;
  }

  /** It owes a last report. */
  get isOpen(): boolean {
    return this.started !== undefined;
  }

  override produce(): void {
    this.started ??= this.start();
    super.produce();
  }

  override value(value: T): void {
    try {
      this.count += this.weigh(value);
    } catch (error) {
      this.output.fail(error, { value });
    }
    try {
      // A clock that was set back must not silence the reports for that long.
      if (Math.abs(Date.now() - this.reported) >= this.every) this.report(false);
    } catch (error) {
      this.output.fail(error);
    }
    this.output.send(value);
  }

  override end(): void {
    attempt(this.report.bind(this, true), this.output.fail.bind(this.output));
    super.end();
    // The later stages have had the end by now, and those that aggregate have sent their results.
    const { last } = this;
    if (this.refreshes && last !== undefined) attempt(() => this.tell(last, true));
  }

  close(): void {
    attempt(this.report.bind(this, true));
  }

  private start(): number {
    if (this.refreshes && this.every < Infinity) {
      const refresh = (): void => {
        attempt(this.report.bind(this, false));
      };
      this.timer = setInterval(refresh, Math.min(Math.max(this.every, SHORTEST_REFRESH), 2 ** 31 - 1));
      (this.timer as { unref?(): void }).unref?.();
    }
    return (this.reported = Date.now());
  }

  private report(isLast: boolean): void {
    const { count, started, total } = this;
    if (started === undefined) return;
    if (isLast) this.started = undefined;
    if (isLast && this.timer !== undefined) clearInterval(this.timer);
    this.reported = Date.now();
    const rate = (count * 1000) / Math.max(this.reported - started, 1);
    const left = Math.max((total ?? Infinity) - count, 0);
    const remaining = left && (left * 1000) / rate;
    this.last = { count, total, rate, remaining: remaining < Infinity ? remaining : undefined };
    this.tell(this.last, isLast);
  }
}

function drawBar(state: Progress, isLast: boolean): void {
  const target = terminal();
  target?.write(`\r${lineOf(state).slice(0, sizeOf(target)[0])}\x1b[K${isLast ? '\n' : ''}`);
}

function lineOf({ count, total, rate, remaining }: Progress): string {
  let line = `${Math.round(count)}`;
  if (total !== undefined) {
    const share = count < total ? count / total : 1;
    line = `[${'#'.repeat(share * BAR_WIDTH).padEnd(BAR_WIDTH, '-')}] ${Math.floor(share * 100)}% ${line}/${total}`;
  }
  line += `, ${rate.toFixed(rate < 10 ? 1 : 0)}/s`;
  if (remaining) line += `, ${Math.ceil(remaining / 1000)} s left`;
  return line;
}
