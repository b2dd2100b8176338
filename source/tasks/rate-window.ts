import { Queue } from '../support/queue';

export interface Rate {
  count: number;
  /** The length of the period, in milliseconds. */
  per: number;
}

/** Sums of fractions are not exact, and ten weights of 0.1 must fit a count of 1. */
const ROUNDING = 1 + 1e-9;

/** The attempts that have started within the last period of one rate. */
export class RateWindow {
  private readonly times = new Queue<number>();
  private readonly weights = new Queue<number>();
  private total = 0;

  constructor(private readonly rate: Readonly<Rate>) {}

  /** The earliest time at which an attempt of this weight may start. */
  dueFor(weight: number, now: number): number {
    const { rate, times, weights } = this;
    while ((times.at(0) ?? Infinity) + rate.per <= now) {
      times.shift();
      this.total -= weights.shift();
    }
    if (times.length === 0) this.total = 0;
    let [due, excess] = [now, this.total + weight - rate.count * ROUNDING];
    for (let index = 0; excess > 0 && index < times.length; index++) {
      excess -= weights.at(index) as number;
      due = (times.at(index) as number) + rate.per;
    }
    return due;
  }

  add(weight: number, now: number): void {
    if (weight === 0) return;
    this.times.push(now);
    this.weights.push(weight);
    this.total += weight;
  }
}
