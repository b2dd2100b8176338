import { type Nature, STATELESS } from '../core/nature';
import type { Origin } from '../core/stage';
import { Stream } from '../stream/stream';
import { Forwarder } from './forwarder';

/** Passes on a source's errors, and at its end emits the `results` that an earlier step has gathered. */
export function finale<T>(name: string, source: Origin<unknown>, results: () => Origin<T>): Stream<T> {
  return new Stream(new FinaleStage(name, source, results));
}

class FinaleStage<T> extends Forwarder<unknown, T> {
  constructor(
    name: string,
    source: Origin<unknown>,
    private readonly results: () => Origin<T>,
  ) {
    super(name, source);
  }

  get nature(): Nature {
    return { ...STATELESS, holds: 'state' };
  }

  override inlet(): undefined {
    return undefined;
  }

  override end(): void {
    this.forward(this.results(), 'rest');
  }
}
