import { Fault } from '../../core/fault';
import { Trait } from '../../core/flag';
import { nameOf } from '../../core/names';
import { type Nature, STATELESS, type Wait } from '../../core/nature';
import type { Resource } from '../../core/ownership';
import type { Description } from '../../core/protocol';
import { Transform } from '../../core/stage';
import { Waiting } from '../../stages/waiting';
import { Stream } from '../../stream/stream';
import { check, checkCount, checkOptions } from '../../support/arguments';
import { strathError } from '../../support/errors';
import { untilShifted } from '../../support/queue';

export interface BufferOptions {
  /**
   * What to do when the buffer is full. The default is `'wait'`, which pauses the source and drops nothing.
   */
  overflow?: 'wait' | 'dropOldest' | 'dropNewest' | 'error';
  /** `'lifo'` emits the newest item first. `'fifo'` by default. */
  order?: 'fifo' | 'lifo';
}

/**
 * Reads up to `size` items ahead of a slow reader.
 *
 * It starts to read when its reader first asks for an item. `overflow` says what happens when the buffer is
 * full:
 *
 * - `'wait'`, the default, pauses the source.
 * - `'dropOldest'` and `'dropNewest'` drop a value.
 * - `'error'` drops the new value. It emits one error for each run of dropped values, with their number in
 *   `dropped`.
 *
 * The last three never pause the source, so they suit emitters and other sources that cannot wait. They never
 * drop errors, which can pile up without limit.
 *
 * @example
 * const readings = _<number>();
 * const recent = readings.buffer(2, { overflow: 'dropOldest' });
 * recent.pull((error, first) => console.log(first));
 * for (const n of [1, 2, 3, 4, 5]) readings.write(n);
 * // => 1
 * recent.take(2).toArray(console.log);
 * // => [ 4, 5 ]
 */
export function buffer<T>(this: Stream<T>, size: number, options: BufferOptions = {}): Stream<T> {
  checkCount('buffer', 'size', size);
  checkOptions('buffer', options, ['overflow', 'order']);
  const { overflow = 'wait', order = 'fifo' } = options;
  checkChoice('overflow', overflow, ['wait', 'dropOldest', 'dropNewest', 'error']);
  checkChoice('order', order, ['fifo', 'lifo']);
  return new Stream(new BufferStage(this, size, overflow, order === 'lifo'));
}

function checkChoice(option: string, given: string, choices: string[]): void {
  check(choices.includes(given), 'buffer', option, `one of '${choices.join("', '")}'`, given);
}

class BufferStage<T> extends Transform<T> implements Resource {
  private readonly items = new Waiting<T | Fault>(this.output);
  /** How many of the items are values. */
  private values = 0;
  /** How often the last of the items has been sent. */
  private emptied = 0;
  /** The error for the values that are being dropped. */
  private gap: { dropped: number } | undefined = undefined;

  constructor(
    source: Stream<T>,
    private readonly size: number,
    private readonly overflow: BufferOptions['overflow'],
    private readonly isLifo: boolean,
  ) {
    super('buffer', source, Trait.Verbatim);
    this.output.own(this);
  }

  get nature(): Nature {
    return { ...STATELESS, errors: 'holds', holds: this.untilClear.bind(this) };
  }

  /** It would read on without being asked. */
  get isOpen(): boolean {
    return this.input?.paused === false;
  }

  close(): void {
    while (this.items.length > 0) this.items.pop();
  }

  override value(value: T): void {
    const { items, overflow } = this;
    if (this.values < this.size) {
      this.gap = undefined;
      this.add(value);
    } else if (overflow === 'dropOldest') {
      this.add(value);
      // The errors in front of the oldest value keep their place, in the output's backlog.
      let oldest = items.shift();
      for (; oldest instanceof Fault; oldest = items.shift()) this.output.fail(oldest);
      this.values--;
      this.output.discard(oldest);
    } else {
      if (overflow === 'error') (this.gap ??= this.addGap()).dropped++;
      this.output.discard(value);
    }
  }

  override error(fault: Fault): void {
    this.add(fault);
  }

  override end(): void {
    this.output.run();
  }

  override produce(): void {
    const { items, output } = this;
    while (output.ready && items.length > 0) {
      const item = this.isLifo ? items.pop() : items.shift();
      if (items.length === 0) this.emptied++;
      if (!(item instanceof Fault)) this.values--;
      else if (item.error === this.gap) this.gap = undefined;
      output.sendHeld(item);
    }
    if (this.input === undefined && items.length === 0) output.finish();
    else if (!this.isFull) this.input?.resume();
  }

  override stall(): void {
    // Reading on is its job.
  }

  override isSpent(): boolean {
    return this.items.length === 0;
  }

  private *untilClear(): Wait {
    const { emptied, isLifo, items } = this;
    // Where the newest goes first, the oldest has gone only once all have, unless it is dropped.
    for (const _wait of untilShifted(items)) {
      if (isLifo && this.emptied !== emptied) return;
      yield;
    }
  }

  override describe(): Description {
    return { heldCount: this.items.length };
  }

  private get isFull(): boolean {
    return this.overflow === 'wait' && this.items.length >= this.size;
  }

  private add(item: T | Fault): void {
    const { items, output } = this;
    if (output.ready && items.length === 0) {
      output.sendHeld(item);
      return;
    }
    items.push(item);
    if (!(item instanceof Fault)) this.values++;
    if (this.isFull) this.input?.pause();
  }

  private addGap(): { dropped: number } {
    const message = `${nameOf(this)}: values were dropped, as ${this.size} were waiting. Raise the size or change overflow.`;
    const gap = Object.assign(strathError('BUFFER_OVERFLOW', message), { dropped: 0 });
    this.error(new Fault(gap));
    return gap;
  }
}
