// The model of a limiter. It keeps books of the calls that it sees, and says from those alone which may start.
import type { _ } from '../../support';
import type { Scene } from '../scene';

export interface Rate {
  count: number;
  per: number;
}

/** A call as a limiter sees it. When it asks cannot be seen from outside, so the books have two bounds. */
export interface Applicant {
  state: 'waiting' | 'running' | 'succeeded' | 'failed';
  weight: number;
  priority: number;
  /** Its next attempt cannot have asked before this time. */
  readyAt: number;
  /** Its next attempt must have asked by this time. */
  askedBy: number;
}

/** Whether `one` is sure to be ahead of `other` in the line, once all that was due at `time` has happened. */
const isAhead = (one: Applicant, other: Applicant, time: number) =>
  one.askedBy <= time &&
  (one.priority === other.priority ? one.askedBy < other.readyAt : one.priority > other.priority);

export class LimiterLedger {
  readonly calls: Applicant[] = [];
  private readonly starts: { time: number; weight: number }[] = [];
  private pausedUntil = 0;

  constructor(
    public concurrency: number,
    private readonly rates: Rate[],
    private readonly scene: Scene,
  ) {}

  pause(milliseconds: number): void {
    this.pausedUntil = Math.max(this.pausedUntil, this.scene.clock.now + milliseconds);
  }

  resume(): void {
    this.pausedUntil = 0;
  }

  isTooHeavy(weight: number): boolean {
    return this.rates.some(({ count }) => weight > count);
  }

  admit(call: Applicant, name: string): void {
    const { scene } = this;
    const { now } = scene.clock;
    const objection = this.objection(call, now);
    if (objection !== undefined) scene.expect(false, objection, name);
    const isInTurn = !this.inState('waiting').some((other) => isAhead(other, call, now - 1));
    scene.expect(isInTurn, 'a call overtook another at the limiter', name);
    this.starts.push({ time: now, weight: call.weight });
  }

  /** Whether this call, or one that may be first in line, has to wait. */
  holdsUp(call: Applicant, time: number): boolean {
    const line = this.inState('waiting').filter(({ readyAt }) => readyAt <= time);
    const firsts = line.filter((one) => !line.some((other) => isAhead(other, one, time)));
    return [...firsts, ...(line.includes(call) ? [] : [call])].some((one) => this.objection(one, time));
  }

  checkCounts({ running, waiting }: _.Limiter): void {
    const { now } = this.scene.clock;
    const line = this.inState('waiting');
    const least = line.filter(({ askedBy }) => askedBy <= now).length;
    const most = line.filter(({ readyAt }) => readyAt <= now).length;
    const isRight = running === this.inState('running').length && waiting >= least && waiting <= most;
    this.scene.expect(isRight, "a limiter's counts were wrong", `${running} and ${waiting}, at ${now} ms`);
  }

  private inState(wanted: Applicant['state']): Applicant[] {
    return this.calls.filter(({ state }) => state === wanted);
  }

  /** The rule that a start at this time would break, if any. */
  private objection({ weight }: Applicant, time: number): string | undefined {
    if (this.inState('running').length >= this.concurrency) return "a limiter's concurrency was exceeded";
    const spentWithin = (per: number) =>
      this.starts.reduce((sum, start) => sum + (start.time + per > time ? start.weight : 0), 0);
    if (this.rates.some(({ count, per }) => spentWithin(per) + weight > count))
      return "a limiter's rate was exceeded";
    return time < this.pausedUntil ? 'a call started while its limiter was paused' : undefined;
  }
}
