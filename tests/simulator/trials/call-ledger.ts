// The model of one stream's calls: its concurrency, keys, read-ahead, time-outs and retries.
import type { _ } from '../../support';
import type { Scene } from '../scene';
import type { Applicant, LimiterLedger } from './limiter-ledger';

/** No call takes exactly this long, so there is never a tie. */
export const TIMEOUT = 4;

export interface StreamPlan {
  concurrency: number | undefined;
  ordered: boolean;
  keyConcurrency: number | undefined;
  readAhead: number | undefined;
  retry: { attempts: number; delay: number } | undefined;
  timeout: number | undefined;
  grace: number | undefined;
  isLimited: boolean;
  priority: number | undefined;
  startsAt: number;
  /** How long the reader rests after each result. */
  rest: number;
  /** One for each value. Its first `failures` attempts fail: by the time-out, if they take that long. */
  calls: {
    key: number | undefined;
    weight: number | undefined;
    takes: number;
    failures: number | undefined;
  }[];
}

interface Call extends Applicant {
  index: number;
  key: unknown;
  attempts: number;
  isRead: boolean;
  endedAt: number;
  /** Until when its key waits for an attempt that has timed out. */
  holdsKeyUntil: number;
  /** It has left the operator. It is `handed on` once the reader has asked for more. */
  result: 'held' | 'received' | 'handed on';
}

const isOver = ({ state }: Call) => state === 'succeeded' || state === 'failed';
const isHeldFailure = ({ state, result }: Call) => state === 'failed' && result !== 'handed on';
const outcomeOf = ({ state, index }: Call) => (state === 'failed' ? `error ${index}` : String(index));

export class CallLedger {
  hasEnded = false;
  private isReaderWaiting = false;
  private readonly calls: Call[];
  /** Those that were made, in the order in which they came to an end. */
  private readonly finished: Call[] = [];
  private readonly received: string[] = [];
  private readonly limiter: LimiterLedger | undefined;
  private readonly hasKeys: boolean;

  constructor(
    private readonly name: string,
    private readonly plan: StreamPlan,
    private readonly isSilent: boolean,
    shared: LimiterLedger,
    private readonly scene: Scene,
  ) {
    this.limiter = plan.isLimited ? shared : undefined;
    this.hasKeys = plan.calls[0]?.key !== undefined;
    this.calls = plan.calls.map(({ key, weight = 1 }, index) => ({
      index,
      key: key ?? `only ${index}`,
      weight,
      priority: plan.priority ?? 0,
      state: this.limiter?.isTooHeavy(weight) ? 'failed' : 'waiting',
      attempts: 0,
      readyAt: Infinity,
      askedBy: Infinity,
      endedAt: Infinity,
      holdsKeyUntil: 0,
      isRead: false,
      result: 'held',
    }));
    this.limiter?.calls.push(...this.calls);
  }

  read(index: number): void {
    const call = this.calls[index] as Call;
    call.isRead = true;
    // With no key to wait for, a value is read only to be called for.
    if (!this.hasKeys) call.askedBy = this.scene.clock.now;
    this.markReady();
  }

  /** The reader asks for a result. */
  ask(): void {
    this.isReaderWaiting = true;
    for (const call of this.calls) if (call.result === 'received') call.result = 'handed on';
    this.markReady();
  }

  receive(index: number, isError: boolean): void {
    const outcome = isError ? `error ${index}` : String(index);
    const call = this.calls[index];
    this.scene.note(`${this.name} gives ${outcome}`);
    this.isReaderWaiting = false;
    this.received.push(outcome);
    if (call !== undefined) call.result = 'received';
  }

  /** The stream's async callback. It takes its time whatever its signal says. */
  async attempt(index: number, context?: Pick<_.TaskContext, 'signal'>): Promise<number> {
    const { scene, plan } = this;
    const call = this.calls[index] as Call;
    const name = `call ${index} of ${this.name}`;
    scene.note(`${name} starts`);
    this.markReady();
    this.checkStart(call, name);
    call.state = 'running';

    const { takes, failures = 0 } = plan.calls[index] as StreamPlan['calls'][number];
    const fails = ++call.attempts <= failures;
    const isTooSlow = takes > (plan.timeout ?? Infinity);
    if (!(fails && isTooSlow)) {
      await scene.sleep(isTooSlow ? TIMEOUT - 1 : takes);
      scene.expect(context?.signal.aborted !== true, 'a call timed out at the wrong time', name);
      this.conclude(call, fails, name);
      if (fails) throw Object.assign(new Error('error'), { value: index });
      return index;
    }
    const startedAt = scene.clock.now;
    context?.signal.addEventListener('abort', () => {
      scene.expect(scene.clock.now === startedAt + TIMEOUT, 'a call timed out at the wrong time', name);
      if (this.hasKeys) call.holdsKeyUntil = startedAt + Math.min(takes, TIMEOUT + (plan.grace ?? TIMEOUT));
      this.conclude(call, true, name);
    });
    await scene.sleep(takes);
    scene.expect(context?.signal.aborted === true, 'a call outlived its time-out', name);
    return index;
  }

  /** Is called at rest. A call that has its key, and a slot whoever else has one, must have asked by now. */
  markAsked(): void {
    const { now } = this.scene.clock;
    this.markReady();
    // An operator that follows its limiter may keep just one call in line.
    if (!this.isReaderWaiting || this.plan.concurrency === undefined) return;
    const rivals = this.calls.filter((call) => !isOver(call) && (call.attempts > 0 || call.readyAt <= now));
    if (rivals.length > this.concurrency) return;
    for (const call of rivals)
      if (call.attempts === 0 && this.isKeyFreeFor(call, now)) call.askedBy = Math.min(call.askedBy, now);
  }

  checkNoneIsDue(time: number): void {
    if (!this.isReaderWaiting) return;
    const isDue = (call: Call) =>
      call.attempts > 0 ? call.readyAt <= time : this.isKeyFreeFor(call, time) && this.hasRoomFor(call);
    const due = this.calls.find(
      (call) => call.state === 'waiting' && isDue(call) && !this.limiter?.holdsUp(call, time),
    );
    const detail = `call ${due?.index} of ${this.name}, by ${time} ms`;
    this.scene.expect(due === undefined, 'a call waited though its limits had room', detail);
  }

  checkResults(): void {
    const { calls, scene, name, plan } = this;
    // Out of order, a value that is too heavy to be called for may fail at any point.
    const unplaced = plan.ordered ? [] : calls.filter(({ attempts }) => attempts === 0).map(outcomeOf);
    const results = this.isSilent ? [] : plan.ordered ? calls : this.finished;
    const expected = [...results.map(outcomeOf), ...unplaced.toSorted()].join();
    const got = [
      ...this.received.filter((outcome) => !unplaced.includes(outcome)),
      ...this.received.filter((outcome) => unplaced.includes(outcome)).sort(),
    ].join();
    scene.expect(this.hasEnded && calls.every(isOver), 'a stream never finished its calls', name);
    scene.expect(got === expected, 'calls gave wrong results', `${name} gave [${got}], not [${expected}]`);
  }

  private get concurrency(): number {
    return this.plan.concurrency ?? this.limiter?.concurrency ?? 1;
  }

  /** How many values the operator may hold. */
  private get readAhead(): number {
    const { ordered, readAhead } = this.plan;
    if (!this.hasKeys) return Math.max(this.concurrency, readAhead ?? 0);
    return readAhead ?? this.concurrency * (ordered ? 1 : 16);
  }

  private earlierOfKey({ index, key }: Call): Call[] {
    return this.calls.slice(0, index).filter((other) => other.key === key);
  }

  /** Whether fewer than `keyConcurrency` of the earlier calls of its key count as `isCounted` says. */
  private hasPlace(call: Call, isCounted: (earlier: Call) => boolean): boolean {
    const counted = this.earlierOfKey(call).filter((other) => !isOver(other) || isCounted(other));
    return counted.length < (this.plan.keyConcurrency ?? 1);
  }

  private isKeyFreeFor(call: Call, time: number): boolean {
    const hasPlace = this.hasPlace(call, ({ holdsKeyUntil }) => holdsKeyUntil > time);
    return hasPlace && !this.earlierOfKey(call).some(isHeldFailure);
  }

  /** How many of the values before this one have not left the operator. */
  private heldBefore({ index }: Call): number {
    const isHeld = (call: Call) => (this.isSilent ? !isOver(call) : call.result === 'held');
    return this.calls.slice(0, index).filter(isHeld).length;
  }

  /** A call keeps its slot between its attempts. */
  private hasRoomFor(call: Call): boolean {
    const begun = this.calls.filter((other) => other.attempts > 0 && !isOver(other));
    return begun.length < this.concurrency && this.heldBefore(call) < this.readAhead;
  }

  private checkStart(call: Call, name: string): void {
    const { scene, plan } = this;
    scene.expect(call.state === 'waiting', 'a call was made once too often', name);
    this.checkKey(call, name);
    scene.expect(call.attempts === 0 || call.readyAt <= scene.clock.now, 'a retry came too soon', name);
    this.limiter?.admit(call, name);
    // A limiter's concurrency may have been higher when the value was read.
    if (plan.concurrency === undefined && plan.isLimited) return;
    const running = this.calls.filter(({ state }) => state === 'running').length;
    scene.expect(running < this.concurrency, "an operator's concurrency was exceeded", name);
    scene.expect(this.heldBefore(call) < this.readAhead, 'an operator read too far ahead', name);
  }

  private checkKey(call: Call, name: string): void {
    const { scene } = this;
    const { now } = scene.clock;
    const earlier = this.earlierOfKey(call);
    const isInOrder = earlier.every((other) => other.attempts > 0 || isOver(other));
    const isAlone = this.hasPlace(call, () => false);
    scene.expect(isInOrder && isAlone, 'calls with one key overlapped, or came out of order', name);
    const isInGrace = ({ holdsKeyUntil }: Call) => holdsKeyUntil > now;
    const hasWaited = !isInGrace(call) && this.hasPlace(call, isInGrace);
    scene.expect(hasWaited, 'a key did not wait for a call that had timed out', name);
    // With `keyConcurrency`, a call may have been under way, or in a limiter's line, before the other failed.
    const isNew = call.attempts === 0 && this.limiter === undefined;
    const isPast = isNew && earlier.some((other) => isHeldFailure(other) && other.endedAt < now);
    scene.expect(!isPast && this.hasPlace(call, isHeldFailure), 'a key ran past a failure', name);
  }

  private conclude(call: Call, hasFailed: boolean, name: string): void {
    const { retry } = this.plan;
    const { now } = this.scene.clock;
    this.scene.note(`${name} ${hasFailed ? 'fails' : 'succeeds'}`);
    if (hasFailed && retry !== undefined && call.attempts < retry.attempts) {
      call.state = 'waiting';
      call.readyAt = Math.max(now + retry.delay * 2 ** (call.attempts - 1), call.holdsKeyUntil);
      call.askedBy = call.readyAt;
      return;
    }
    call.state = hasFailed ? 'failed' : 'succeeded';
    call.endedAt = now;
    this.finished.push(call);
    this.markReady();
  }

  private markReady(): void {
    const { now } = this.scene.clock;
    const isCounted = (other: Call) => isHeldFailure(other) || other.holdsKeyUntil > now;
    for (const call of this.calls)
      if (call.isRead && call.readyAt === Infinity && this.hasPlace(call, isCounted)) call.readyAt = now;
  }
}
