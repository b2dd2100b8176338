import { type Nature, PULLED } from '../core/nature';
import { isNil, type Nil, nil } from '../core/nil';
import { sendOrFinish } from '../core/stage';
import { tuning } from '../core/tuning';
import { Chain, type PlannedStage, StepKind, StepPlan } from '../plans/step-plan';
import { Lender } from '../stages/lane';
import { Stream } from '../stream/stream';

/** A stream of an array, which is read in place. */
export function streamOfArray<T>(items: readonly (T | Nil)[]): Stream<T> {
  if (!tuning.makesPlans) return new Stream(new ArraySource(items));
  return new Stream(
    new Chain(new StepPlan(StepKind.Source, 'array', makeSource, undefined, undefined, undefined), items)
      .first,
  );
}

function makeSource({ chain, index }: StepPlan): PlannedStage {
  return new ArraySource((chain as Chain).items, index) as unknown as PlannedStage;
}

/** Reads an array in place. */
export class ArraySource<T> extends Lender<T> {
  constructor(
    private items: readonly (T | Nil)[],
    private index = 0,
  ) {
    super('array');
    this.output.keep(this);
  }

  get nature(): Nature {
    return PULLED;
  }

  override get remaining(): number {
    return this.items.length - this.index;
  }

  /** @compiled */
  override produce(): void {
    const { items, output } = this;
    if (this.index === 0) output.expect(items.length);
    while (output.wantsMore()) {
      if (this.index >= items.length) {
        this.finish();
        return;
      }
      const item = items[this.index++] as T | Nil;
      if (isNil(item)) output.finish();
      else output.send(item);
    }
  }

  lend(): T | Nil {
    const { index, items } = this;
    if (index >= items.length) return nil;
    const item = items[index] as T | Nil;
    if (!isNil(item)) this.index = index + 1;
    return item;
  }

  override isSpent(): boolean {
    return this.remaining <= 0;
  }

  /** The items that have yet to be sent. */
  [Symbol.iterator](): Iterator<unknown> {
    // The array's own iterator is several times as fast, and a look mostly comes before the first item.
    return this.index === 0 ? this.items.values() : this.rest();
  }

  /** What is written comes after the array's items, so those go into the channel first. */
  override inlet(): undefined {
    while (this.index < this.items.length && !this.output.finished)
      sendOrFinish(this.output, this.items[this.index++] as T | Nil);
    return undefined;
  }

  private *rest(): Generator {
    for (let index = this.index; index < this.items.length; index++) yield this.items[index];
  }

  private finish(): void {
    this.items = NO_ITEMS;
    this.output.finish();
  }
}

const NO_ITEMS: readonly never[] = [];
