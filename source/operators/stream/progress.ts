import { Trait } from '../../core/flag';
import type { Resource } from '../../core/ownership';
import { Transform } from '../../core/stage';
import { Stream } from '../../stream/stream';
import { checkAmount, checkFunction, checkOptions } from '../../support/arguments';
import { attempt } from '../../support/errors';
import { toWeigher } from '../../support/given';

/** One report from `progress`. */
export interface Progress {
  /** How many values have passed, or their total weight. */
  count: number;
  total: number | undefined;
  /** The mean count per second since reading began. */
  rate: number;
  /** The milliseconds left at that rate. It needs a `total`, and a rate above 0. */
  remaining: number | undefined;
}

export interface ProgressOptions<T> {
  /** The count at which the stream will be complete. */
  total?: number | undefined;
  /** How much each value counts for: a function or a property name. 1 by default. */
  weigh?: ((value: T) => number) | keyof T;
  /** The shortest time between two reports, in milliseconds. 200 by default. */
  every?: number;
  /** Called with each report. If it is given, no bar is drawn. */
  report?: (progress: Progress) => unknown;
}

interface Terminal {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

const BAR_WIDTH = 20;

/**
 * Reports how far the stream has got, and passes every item on.
 *
 * By default it draws a bar on stderr, if that is a terminal. It reports as values pass, at most once in
 * `every` milliseconds, and once more when the stream is over.
 *
 * @example
 * _(['ab', 'cde'])
 *   .progress({ weigh: 'length', every: 60_000, report: ({ count }) => console.log(count, 'letters') })
 *   .resume();
 * // => 5 letters
 */
export function progress<T>(this: Stream<T>, options: ProgressOptions<T> = {}): Stream<T> {
  checkOptions('progress', options, ['total', 'weigh', 'every', 'report']);
  const { total, weigh = () => 1, every = 200, report } = options;
  if (total !== undefined) checkAmount('progress', 'total', total);
  checkAmount('progress', 'every', every);
  if (report !== undefined) checkFunction('progress', 'report', report);
  const tell = report === undefined ? draw : (state: Progress) => report(state);
  return new Stream(new ProgressStage(this, total, toWeigher('progress', weigh), every, tell));
}

/** Reads the clock as values pass, since a timer would never fire during a synchronous run. */
class ProgressStage<T> extends Transform<T> implements Resource {
  private count = 0;
  /** When the first demand came, until the last report has been made. */
  private started: number | undefined = undefined;
  private reported = 0;

  constructor(
    source: Stream<T>,
    private readonly total: number | undefined,
    private readonly weigh: (value: T) => number,
    private readonly every: number,
    private readonly tell: (progress: Progress, isLast: boolean) => unknown,
  ) {
    super('progress', source, Trait.Verbatim | Trait.KeepsNothing);
    this.output.own(this);
  }

  /** It owes a last report. */
  get isOpen(): boolean {
    return this.started !== undefined;
  }

  override produce(): void {
    this.started ??= this.reported = Date.now();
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
  }

  close(): void {
    attempt(this.report.bind(this, true));
  }

  private report(isLast: boolean): void {
    const { count, started, total } = this;
    if (started === undefined) return;
    if (isLast) this.started = undefined;
    this.reported = Date.now();
    const rate = (count * 1000) / Math.max(this.reported - started, 1);
    const left = Math.max((total ?? Infinity) - count, 0);
    const remaining = left && (left * 1000) / rate;
    this.tell({ count, total, rate, remaining: remaining < Infinity ? remaining : undefined }, isLast);
  }
}

function draw({ count, total, rate, remaining }: Progress, isLast: boolean): void {
  const terminal = (globalThis as { process?: { stderr?: Terminal } }).process?.stderr;
  if (terminal?.isTTY !== true) return;
  let line = `${Math.round(count)}`;
  if (total !== undefined) {
    const share = count < total ? count / total : 1;
    line = `[${'#'.repeat(share * BAR_WIDTH).padEnd(BAR_WIDTH, '-')}] ${Math.floor(share * 100)}% ${line}/${total}`;
  }
  line += `, ${rate.toFixed(rate < 10 ? 1 : 0)}/s`;
  if (remaining) line += `, ${Math.ceil(remaining / 1000)} s left`;
  // A line that wrapped could not be drawn over.
  terminal.write(`\r${line.slice(0, (terminal.columns ?? 80) - 1)}\x1b[K${isLast ? '\n' : ''}`);
}
