import { Trait } from '../../core/flag';
import { Transform } from '../../core/stage';
import { type Holder, type Inquiry, untilBatchIsSent, type Wait } from '../../stages/holder';
import { Timer } from '../../stages/timer';
import { Stream } from '../../stream/stream';

/**
 * Groups the values into arrays of `size`.
 *
 * The last array may be shorter. Errors pass at once.
 *
 * @example
 * _([1, 2, 3]).batch(2).toArray(console.log);
 * // => [ [ 1, 2 ], [ 3 ] ]
 */
export function batch<T>(this: Stream<T>, size: number): Stream<T[]> {
  return new Stream(new BatchStage('batch', this, -1, size));
}

/**
 * Works like `batch`, but emits a batch that is not full once its first value has waited `milliseconds`.
 *
 * @example
 * const input = _<number>();
 * input.batchWithTimeOrCount(10, 100).each(console.log);
 * input.write(1);
 * // => [ 1 ]
 */
export function batchWithTimeOrCount<T>(this: Stream<T>, milliseconds: number, size: number): Stream<T[]> {
  return new Stream(new BatchStage('batchWithTimeOrCount', this, milliseconds, size));
}

export class BatchStage<T> extends Transform<T, T[]> implements Holder {
  values: T[] = [];
  private readonly timer: Timer | undefined;

  constructor(
    name: string,
    source: Stream<T>,
    private readonly milliseconds: number,
    private readonly size: number,
  ) {
    super(name, source, Trait.Passive);
    this.timer = milliseconds >= 0 ? new Timer(this.output) : undefined;
  }

  /** @compiled */
  override value(value: T): void {
    const count = this.values.push(value);
    if (count === this.size) this.flush();
    else if (count === 1) this.timer?.start(this.milliseconds, this.flush.bind(this));
  }

  override flush(): void {
    const { values } = this;
    if (values.length === 0) return;
    this.values = [];
    this.timer?.close();
    this.output.send(values);
  }

  untilClear(inquiry: Inquiry): Wait {
    return untilBatchIsSent(this, inquiry);
  }
}
