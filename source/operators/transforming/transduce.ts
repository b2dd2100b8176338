import type { Fault } from '../../core/fault';
import { Trait } from '../../core/flag';
import { type Nature, OUT_OF_SIGHT } from '../../core/nature';
import { PushStage } from '../../stages/push-stage';
import { Stream } from '../../stream/stream';
import { isObject } from '../../support/guards';

/** A step function of the transducer protocol. */
export interface Transformer<T> {
  '@@transducer/init'(): unknown;
  '@@transducer/step'(memo: unknown, value: T): unknown;
  '@@transducer/result'(memo: unknown): unknown;
}

/**
 * Runs the values through a transducer, such as one from Ramda or transducers-js.
 *
 * If the transducer throws, the stream ends with that error.
 *
 * @example
 * const twice = (next: _.Transformer<number>): _.Transformer<number> => ({
 *   '@@transducer/init': () => next['@@transducer/init'](),
 *   '@@transducer/step': (memo, n) => next['@@transducer/step'](memo, n * 2),
 *   '@@transducer/result': (memo) => next['@@transducer/result'](memo),
 * });
 * _([1, 2]).transduce(twice).toArray(console.log);
 * // => [ 2, 4 ]
 */
export function transduce<T, U>(
  this: Stream<T>,
  transducer: (next: Transformer<U>) => Transformer<T>,
): Stream<U> {
  return new Stream(new TransduceStage(this, transducer));
}

class TransduceStage<T, U> extends PushStage<T, U> {
  private transformer: Transformer<T> | undefined = undefined;
  private memo: unknown = undefined;

  constructor(
    source: Stream<T>,
    private readonly transducer: (next: Transformer<U>) => Transformer<T>,
  ) {
    super('transduce', source, Trait.Passive);
  }

  get nature(): Nature {
    return OUT_OF_SIGHT;
  }

  override value(value: T): void {
    try {
      const transformer = this.start();
      const memo = transformer['@@transducer/step'](this.memo, value);
      const isReduced = isObject(memo) && Boolean(memo['@@transducer/reduced']);
      this.memo = isReduced ? memo['@@transducer/value'] : memo;
      if (!isReduced) return;
    } catch (thrown) {
      this.caught(thrown);
      return;
    }
    this.end();
  }

  override flush(): void {
    try {
      this.start()['@@transducer/result'](this.memo);
    } catch (thrown) {
      this.caught(thrown);
    }
  }

  protected override recover(fault: Fault): void {
    this.output.finishWith(fault);
  }

  private start(): Transformer<T> {
    if (this.transformer !== undefined) return this.transformer;
    const { push, transducer } = this;
    this.transformer = transducer({
      '@@transducer/init': () => push,
      '@@transducer/step': (memo, value) => {
        push(null, value);
        return memo;
      },
      '@@transducer/result': (memo) => memo,
    });
    this.memo = this.transformer['@@transducer/init']();
    return this.transformer;
  }
}
