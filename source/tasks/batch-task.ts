import { Fault } from '../core/fault';
import { nameOf } from '../core/names';
import { show, strathError } from '../support/errors';
import { answerOf } from '../support/given';
import { isError, isThenable } from '../support/guards';
import { warnOnce } from '../support/warnings';
import { Task, type TaskOwner } from './task';

/** The values that go to one call, with the errors that came between them. */
export class Gathering<T> {
  readonly values: T[] = [];
  /** The weight of each value, if they are weighed. */
  readonly weights: number[] = [];
  weight = 0;
  /** Each error, with the number of values that came before it. */
  readonly faults: [place: number, fault: Fault][] = [];
}

/** The work on one batch: one call or, where a failure is to be isolated, one for each part in turn. */
export class BatchTask<T> extends Task<T[]> {
  /** A result or a fault for each value. */
  private outcomes: unknown[] = [];
  /** Where each part that is still to do ends, the next one last. It starts where the outcomes end. */
  private readonly ends: number[];
  private readonly firstIndex: number;
  private isAdvancing = false;
  private isPartDue = false;

  constructor(
    owner: TaskOwner<T[]>,
    private readonly batch: Gathering<T>,
    index: number,
    private readonly isolate: ((error: Error) => unknown) | undefined,
  ) {
    super(owner, batch.values, index);
    this.firstIndex = index;
    this.ends = [batch.values.length];
    if (batch.weights.length > 0) this.weight = batch.weight;
  }

  protected override complete(result: unknown): void {
    const { value: values } = this;
    if (result === undefined) {
      this.record(values);
    } else if (Array.isArray(result) && result.length === values.length) {
      const outcomes: unknown[] = result.slice();
      if (isThenable(outcomes[0]))
        warnOnce(
          `${nameOf(this.owner)}: its results are promises, which are not awaited. Return Promise.all of them.`,
        );
      for (let place = 0; place < outcomes.length; place++)
        if (isError(outcomes[place])) outcomes[place] = this.faultOf(outcomes[place], values[place]);
      this.record(outcomes);
    } else {
      const got = Array.isArray(result) ? `an array of ${result.length}` : show(result);
      const message = `${nameOf(this.owner)}: expected undefined or an array of ${values.length} results, got ${got}`;
      this.record(values.map((value) => this.faultOf(strathError('BAD_ITEM', message, { value }), value)));
    }
  }

  protected override recover(error: unknown): void {
    const { isolate, value: values } = this;
    let isDueToValue;
    try {
      isDueToValue = isolate !== undefined && answerOf(this.owner.name, isolate(error as Error), values);
    } catch (fromIsolate) {
      this.giveUp(fromIsolate);
      return;
    }
    if (!isDueToValue) {
      super.recover(error);
    } else if (values.length === 1) {
      this.giveUp(error);
    } else {
      this.ends.push(this.outcomes.length + Math.ceil(values.length / 2));
      this.advance();
    }
  }

  protected override giveUp(error: unknown): void {
    this.record(this.value.map((value) => this.faultOf(error, value)));
  }

  private faultOf(error: unknown, value: unknown): Fault {
    return new Fault(error, { value, attempts: this.attempts });
  }

  private record(outcomes: unknown[]): void {
    if (this.outcomes.length === 0) this.outcomes = outcomes;
    else for (const outcome of outcomes) this.outcomes.push(outcome);
    this.ends.pop();
    if (this.ends.length > 0) this.advance();
    else this.settle(this.withFaults(), undefined);
  }

  /** Parts that settle at once are followed by a loop. */
  private advance(): void {
    this.isPartDue = true;
    if (this.isAdvancing) return;
    this.isAdvancing = true;
    while (this.isPartDue && !this.owner.output.finished) {
      const { values, weights } = this.batch;
      const [start, end] = [this.outcomes.length, this.ends.at(-1)];
      this.isPartDue = false;
      this.value = values.slice(start, end);
      this.index = this.firstIndex + start;
      this.attempts = 0;
      if (weights.length > 0) this.weight = weights.slice(start, end).reduce((sum, weight) => sum + weight);
      this.start();
    }
    this.isAdvancing = false;
  }

  private withFaults(): unknown[] {
    const { outcomes } = this;
    if (this.batch.faults.length === 0) return outcomes;
    const items = [];
    let next = 0;
    for (const [place, fault] of this.batch.faults) {
      while (next < place) items.push(outcomes[next++]);
      items.push(fault);
    }
    return items.concat(outcomes.slice(next));
  }
}
