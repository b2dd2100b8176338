import { Trait } from '../core/flag';
import { type Memory, type Nature, STATELESS } from '../core/nature';
import { isNil, nil } from '../core/nil';
import { type Origin, Transform } from '../core/stage';
import {
  extensibleChainOf,
  type StageMaker,
  type StepCallback,
  StepKind,
  StepPlan,
} from '../plans/step-plan';
import { Stream } from '../stream/stream';

/** Takes in one value. As a step (see `steps.ts`), it also gets what it was `given`, which must hold no state. */
export type Reducer<Memo, T, Given = undefined> = (memo: Memo, value: T, given: Given) => Memo;

/** Folds the values into one, which is given at the end unless it is `nil`. */
export function reduced<T, Memo, Given = undefined>(
  name: string,
  source: Origin<T>,
  initial: Memo,
  reducer: Reducer<Memo, T, Given>,
  given?: Given,
): Stream<Memo> {
  return (
    extensibleChainOf(source, reducer)?.extend(
      new StepPlan(StepKind.Fold, name, makeFold, reducer as StepCallback, given, initial),
    ) ?? new Stream(new ReduceStage(name, source, initial, reducer as Callback<Memo, T>, given))
  );
}

const makeFold: StageMaker = ({ name, callback, given, state }, source) =>
  new ReduceStage(name, source, state, callback as StepCallback, given);

type Callback<Memo, T> = (memo: Memo, value: T, given?: unknown) => Memo;

export abstract class Fold<T, Memo> extends Transform<T, Memo> {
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

  /** The result so far is saved in an array, which is empty while that is `nil`. */
  protected get memory(): Memory {
    return {
      save: () => (isNil(this.box.memo) ? [] : [this.box.memo]),
      restore: (saved: Memo[]) => {
        this.box = { memo: saved.length === 0 ? (nil as Memo) : (saved[0] as Memo) };
        // `scan` has given its initial value in the earlier run.
        this.output.takeBack();
      },
    };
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
  get nature(): Nature {
    return { ...STATELESS, holds: 'state', remembers: this.memory };
  }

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
  get nature(): Nature {
    return { ...STATELESS, remembers: this.memory };
  }

  /** @compiled */
  override value(value: T): void {
    if (!this.step(value)) return;
    const { box, output } = this;
    if (isNil(box.memo)) output.finish();
    else output.send(box.memo);
  }
}
