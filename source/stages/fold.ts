import { Trait } from '../core/flag';
import { isNil, nil } from '../core/nil';
import { type Origin, Transform } from '../core/stage';
import { Stream } from '../stream/stream';

/** Takes in one value. As a step (see `steps.ts`), it also gets what it was `given`. */
export type Reducer<Memo, T, Given = undefined> = (memo: Memo, value: T, given: Given) => Memo;

/** Folds the values into one, which is given at the end unless it is `nil`. */
export function reduced<T, Memo, Given = undefined>(
  name: string,
  source: Origin<T>,
  initial: Memo,
  reducer: Reducer<Memo, T, Given>,
  given?: Given,
): Stream<Memo> {
  return new Stream(new ReduceStage(name, source, initial, reducer as Callback<Memo, T>, given));
}

type Callback<Memo, T> = (memo: Memo, value: T, given?: unknown) => Memo;

export class Fold<T, Memo> extends Transform<T, Memo> {
  /** Holds the result so far. The compiler may swap it for another box at any call. */
  box: { memo: Memo };

  constructor(
    name: string,
    source: Origin<T>,
    memo: Memo,
    public callback: Callback<Memo, T>,
    readonly given?: unknown,
  ) {
    super(name, source, Trait.Passive);
    this.box = { memo };
  }

  /**
   * Says whether the value was taken in; if not, the stream has ended with the reducer's error.
   *
   * @compiled
   */
  protected step(value: T): boolean {
    const { callback, given } = this;
    try {
      const memo =
        given === undefined ? callback(this.box.memo, value) : callback(this.box.memo, value, given);
      this.box.memo = memo;
      return true;
    } catch (error) {
      this.output.finishWith(error);
      return false;
    }
  }
}

export class ReduceStage<T, Memo> extends Fold<T, Memo> {
  /** @compiled */
  override value(value: T): void {
    this.step(value);
  }

  override flush(): void {
    const { memo } = this.box;
    this.box = { memo: nil as Memo };
    if (!isNil(memo)) this.output.send(memo);
  }
}

export class ScanStage<T, Memo> extends Fold<T, Memo> {
  /** @compiled */
  override value(value: T): void {
    if (!this.step(value)) return;
    const { box, output } = this;
    if (isNil(box.memo)) output.finish();
    else output.send(box.memo);
  }
}
