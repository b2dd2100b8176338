import { isNil } from '../core/nil';
import { tuning } from '../core/tuning';
import { isThenable } from '../support/guards';
import {
  type Chain,
  type ChainReader,
  type PlannedStage,
  type StepCallback,
  StepKind,
  type StepPlan,
} from './step-plan';

// One loop for every chain of plans. It knows only the usual case. At anything else, such as an exception or a callback
// that touches one of the streams, the stages are built and handed the value, so they alone say what happens then.

/**
 * Reads a chain from its last plan. Says whether it came to the end. If not, the chain has been built, and the reader
 * has adopted it and may have had more of it, its end included.
 */
export function readInPlace<T>(last: StepPlan, reader: ChainReader<T>): boolean {
  const chain = last.chain as Chain;
  const { first, items } = chain;
  /** The first slice that has had its last value. */
  let full: StepPlan | undefined;
  chain.reader = reader;
  if ((last.kind === StepKind.Fold && !reader.takesAll) || (items.length >= WORTH_COUNTING && isBusy(chain)))
    return handOver(chain);
  values: while (full === undefined && first.index < items.length) {
    let value = items[first.index];
    if (isNil(value)) return handOver(chain);
    first.index++;
    let depth = 1;
    for (let step = first.next; step !== undefined; step = step.next, depth++) {
      const { callback, given, kind } = step;
      if (callback === undefined) {
        if (kind === StepKind.Pass) continue;
        const isSkipped = step.index++ < (given as number);
        if (step.index >= (step.state as number)) full ??= step;
        if (isSkipped) continue values;
        continue;
      }
      let result;
      chain.depth = depth;
      try {
        if (kind !== StepKind.Fold) result = given === undefined ? callback(value) : callback(value, given);
        else result = given === undefined ? callback(step.state, value) : callback(step.state, value, given);
      } catch (error) {
        return replay(chain, value, () => {
          throw error;
        });
      }
      if (chain.stages !== undefined) return replay(chain, value, giving(result));
      if (kind === StepKind.Map) {
        if (isNil(result)) return replay(chain, value, giving(result));
        value = result;
      } else if (kind === StepKind.Filter) {
        if (result === true) continue;
        if (!result) continue values;
        if (isThenable(result)) return replay(chain, value, giving(result));
      } else {
        if (kind === StepKind.Fold) step.state = result;
        continue values;
      }
    }
    chain.depth = depth;
    let wantsMore;
    try {
      wantsMore = reader.take(value as T);
    } catch (thrown) {
      return replay(chain, value, undefined, { thrown });
    }
    if (!wantsMore || chain.stages !== undefined) return replay(chain, value, undefined);
  }
  chain.depth = 0;
  const { state } = last;
  chain.spend(full ?? first);
  if (last.kind === StepKind.Fold && !isNil(state)) reader.take(state as T);
  return true;
}

function giving(result: unknown): () => unknown {
  return () => result;
}

/** Between two values. */
function handOver(chain: Chain): false {
  chain.depth = 0;
  chain.build();
  return false;
}

/**
 * Has the stages go on with a value. With `outcome`, that is what the callback at the chain's depth did with it. Without,
 * the reader has had the value, and may have thrown.
 */
function replay(
  chain: Chain,
  value: unknown,
  outcome: (() => unknown) | undefined,
  exception?: { thrown: unknown },
): false {
  const { depth } = chain;
  if (chain.stages === undefined) chain.build();
  const stages = chain.stages as PlannedStage[];
  let passing = exception;
  const attemptTo = (act: () => void): void => {
    try {
      act();
    } catch (thrown) {
      passing = { thrown };
    }
  };
  if (outcome !== undefined)
    attemptTo(answerWith.bind(undefined, stages[depth] as PlannedStage, value, outcome));
  for (const stage of stages.slice(0, depth).reverse()) {
    attemptTo(() => {
      stage.output.leave(passing === undefined);
    });
    attemptTo(() => stage.sent?.());
  }
  if (passing !== undefined) throw passing.thrown;
  return false;
}

/** Gives a stage a value, without calling its callback a second time. */
function answerWith(stage: PlannedStage, value: unknown, outcome: () => unknown): void {
  const callback = stage.callback as StepCallback;
  stage.callback = () => {
    stage.callback = callback;
    return outcome();
  };
  stage.value(value);
}

/** Shorter arrays are always read in place. */
const WORTH_COUNTING = 512;
/** Past so many places in the program, counting starts afresh. */
const MOST_PLACES = 1024;

/** How many values have been read in place at each place in the program, known by the text of a callback. */
const counts = new Map<string, number>();

/** True once a chain like this has carried so many values that the compiler would do better. */
function isBusy({ first, items, last }: Chain): boolean {
  if (tuning.compile === undefined || !tuning.mayGenerateCode) return false;
  const place = textOf(first.next?.callback) + textOf(last.callback);
  const count = (counts.get(place) ?? 0) + items.length;
  if (counts.size === MOST_PLACES) counts.clear();
  counts.set(place, count);
  return count >= tuning.threshold * 4;
}

function textOf(callback: unknown): string {
  return typeof callback === 'function' ? Function.prototype.toString.call(callback) : '';
}
