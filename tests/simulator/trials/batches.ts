// Runs `mapBatches` against a service that refuses some values and is down now and then. Each call must be one
// that is owed, and come when it is due. Each value must come out once, as its result or as its own failure.
import type { _ } from '../../support';
import type { Dice } from '../dice';
import type { Scene } from '../scene';
import { type Applicant, LimiterLedger } from './limiter-ledger';
import { codeOf, subjectOf } from './trial';

const TIMEOUT = 4;

function draw(dice: Dice) {
  return {
    size: dice.between(1, 6),
    within: dice.maybe(2, () => dice.between(1, 6)),
    isolates: dice.oneIn(2),
    concurrency: dice.between(1, 3),
    ordered: !dice.oneIn(3),
    retry: dice.maybe(2, () => ({ attempts: 2, delay: dice.between(0, 3) })),
    rate: dice.maybe(3, () => ({ count: dice.between(3, 8), per: dice.between(1, 8) })),
    /** How long the reader rests after each result. */
    rest: dice.oneOf([0, 0, 3]),
    rows: dice.listOf(0, 14, () => ({
      gap: dice.oneOf([0, 0, 0, 1, 5]),
      weight: dice.oneOf([1, 1, 2, 4]),
      flaw: dice.maybe(5, () => dice.oneOf(['fails its batch', 'fails alone'])),
    })),
    /** What the service does at each call, in turn. */
    answers: dice.listOf(1, 5, () => ({
      takes: dice.oneOf([1, -1, 0, 3]),
      kind: dice.oneOf(['results', 'results', 'results', 'nothing', 'outage', 'too few', 'too late']),
    })),
  };
}

type Plan = ReturnType<typeof draw>;

/** A call that must come: a retry, or one for a half. An odd batch may be halved in either way. */
interface Debt {
  values: number[];
  isToHalve: boolean;
  attempts: number;
  dueAt: number;
}

class BatchLedger {
  isReaderWaiting = false;
  hasSourceEnded = false;
  /** What has come out: a result, or a failure in the words of `fail`. */
  readonly received: [value: number, outcome: string][] = [];
  private readonly expected = new Map<number, string>();
  /** The values that have been read, and are in no batch yet. */
  private readonly gathered: { value: number; time: number }[] = [];
  private readonly batches: number[][] = [];
  private readonly debts: Debt[] = [];
  private readonly limiter: LimiterLedger;
  private calls = 0;
  private running = 0;

  constructor(
    private readonly plan: Plan,
    private readonly scene: Scene,
  ) {
    this.limiter = new LimiterLedger(Infinity, plan.rate ? [plan.rate] : [], scene);
  }

  read(value: number): void {
    this.scene.note(`${value} is read`);
    if (this.limiter.isTooHeavy(this.weightOf([value]))) this.fail([value], 'STRATH_BAD_ITEM', 1);
    else this.gathered.push({ value, time: this.scene.clock.now });
  }

  async call(values: number[], { signal }: _.TaskContext): Promise<unknown[] | undefined> {
    const { plan, scene } = this;
    const name = `the call for [${values.join()}]`;
    const { kind, takes } = plan.answers[this.calls++ % plan.answers.length] as Plan['answers'][number];
    scene.note(`${name} starts`);
    const attempts = this.account(values, name) + 1;
    const applicant = { weight: this.weightOf(values), priority: 0 } as Applicant;
    this.limiter.admit(applicant, name);
    scene.expect(this.running++ < plan.concurrency, "an operator's concurrency was exceeded", name);
    if (kind === 'too late') {
      signal.addEventListener(
        'abort',
        () => (this.running--, this.recover(values, 'STRATH_TIMEOUT', attempts)),
      );
      await scene.sleep(TIMEOUT + 2);
      return values.map(() => 'a late result');
    }
    await scene.sleep(takes);
    this.running--;
    const flaws = values.map((value) => plan.rows[value]?.flaw);
    const reason = kind === 'outage' ? kind : flaws.find((flaw) => flaw === 'fails its batch');
    if (reason !== undefined) {
      this.recover(values, reason, attempts);
      throw new Error(reason);
    }
    if (kind === 'too few') return (this.fail(values, 'STRATH_BAD_ITEM', attempts), values.slice(1));
    const results = values.map((value, place) => {
      if (kind === 'results' && flaws[place] === 'fails alone')
        return (this.fail([value], 'fails alone', attempts), new Error('fails alone'));
      const result = kind === 'results' ? `${value} done` : value;
      this.expected.set(value, String(result));
      return result;
    });
    return kind === 'results' ? results : undefined;
  }

  /** The limits trial has the waits for a limiter, so these are the runs without one. */
  checkNoneIsDue(time: number): void {
    const { plan, scene } = this;
    if (plan.rate || !this.isReaderWaiting) return;
    const isOwing =
      this.running === 0 && this.debts.length > 0 && this.debts.every(({ isToHalve }) => isToHalve);
    const isRetryLate = this.debts.some(({ attempts, dueAt }) => attempts > 0 && dueAt <= time);
    const isOut = (value: number) => this.received.some(([other]) => other === value);
    const hasSlot = this.batches.filter((batch) => !batch.every(isOut)).length < plan.concurrency;
    const isBatchLate = hasSlot && this.isBatchDue(this.gathered.length, time);
    scene.expect(!isOwing && !isRetryLate && !isBatchLate, 'a batch was late', `by ${time} ms`);
  }

  checkResults(): void {
    const { plan, received, scene } = this;
    const got = (plan.ordered ? received : received.toSorted(([a], [b]) => a - b)).map(([, text]) => text);
    const expected = plan.rows.map((_row, value) => this.expected.get(value));
    const detail = `[${got.join('; ')}], not [${expected.join('; ')}]`;
    scene.expect(got.join() === expected.join(), 'batches gave wrong results', detail);
  }

  private weightOf(values: number[]): number {
    return values.reduce((sum, value) => sum + (this.plan.rows[value]?.weight ?? NaN), 0);
  }

  private isBatchDue(count: number, time: number): boolean {
    const { size, within = Infinity } = this.plan;
    const [first] = this.gathered;
    return first !== undefined && (count >= size || first.time + within <= time || this.hasSourceEnded);
  }

  /** Checks that a call is owed, and gives how many attempts at it there have been. */
  private account(values: number[], name: string): number {
    const { debts, scene } = this;
    const place = debts.findIndex((debt) => debt.values[0] === values[0]);
    if (place === -1) return (this.accountForBatch(values, name), 0);
    const [debt] = debts.splice(place, 1) as [Debt];
    const rest = debt.values.slice(values.length);
    const isRightSize = debt.isToHalve ? Math.abs(rest.length - values.length) <= 1 : rest.length === 0;
    const isOwed = isRightSize && [...values, ...rest].join() === debt.values.join();
    scene.expect(isOwed, 'a batch had the wrong values', name);
    scene.expect(debt.dueAt <= scene.clock.now, 'a retry came too soon', name);
    if (rest.length > 0) debts.push({ ...debt, values: rest, isToHalve: false });
    return debt.attempts;
  }

  private accountForBatch(values: number[], name: string): void {
    const { gathered, limiter, plan, scene } = this;
    const next = gathered.slice(0, values.length + 1).map(({ value }) => value);
    const isOwed = values.length <= plan.size && values.every((value, place) => value === next[place]);
    scene.expect(isOwed && values.length > 0, 'a batch had the wrong values', name);
    // In order, the values that were too heavy wait in the batch as errors, and `size` of them send it.
    const mayBeCut = limiter.isTooHeavy(this.weightOf(next)) || this.refusedAfter(values) >= plan.size;
    scene.expect(mayBeCut || this.isBatchDue(values.length, scene.clock.now), 'a batch was early', name);
    gathered.splice(0, values.length);
    this.batches.push(values);
  }

  private refusedAfter([first = 0]: number[]): number {
    return [...this.expected.keys()].filter((value) => value > first).length;
  }

  private recover(values: number[], reason: string, attempts: number): void {
    const { isolates, retry } = this.plan;
    const { now } = this.scene.clock;
    const isIsolated = isolates && reason === 'fails its batch';
    if (isIsolated && values.length > 1)
      this.debts.push({ values, isToHalve: true, attempts: 0, dueAt: now });
    else if (isIsolated || attempts >= (retry?.attempts ?? 1)) this.fail(values, reason, attempts);
    else this.debts.push({ values, isToHalve: false, attempts, dueAt: now + (retry?.delay ?? 0) });
  }

  private fail(values: number[], reason: string, attempts: number): void {
    for (const value of values) this.expected.set(value, `${value} in mapBatches, ${attempts}: ${reason}`);
  }
}

async function run(plan: Plan, scene: Scene): Promise<void> {
  const { clock, library } = scene;
  const { _ } = library;
  const { size, within, concurrency, ordered, retry, rate, rows } = plan;
  const ledger = new BatchLedger(plan, scene);
  let [count, hasEnded] = [0, false];

  const source = _<number>((push, next) => {
    const gap = rows[count]?.gap ?? 0;
    if (count === rows.length) return ((ledger.hasSourceEnded = true), push(null, _.nil));
    const send = () => (push(null, count++), next());
    if (gap === 0) send();
    else clock.schedule(send, gap);
  });

  async function receive(value: number, outcome: string) {
    scene.note(`the reader gets ${outcome}`);
    ledger.received.push([value, outcome]);
    ledger.isReaderWaiting = false;
    if (plan.rest > 0) await scene.sleep(plan.rest);
    ledger.isReaderWaiting = true;
  }

  clock.onIdle = (until) => ledger.checkNoneIsDue(until - 1);
  await scene.settle(() => {
    ledger.isReaderWaiting = true;
    source
      .tap((value) => ledger.read(value))
      .mapBatches((values, context) => ledger.call(values, context), {
        ...{ size, within, concurrency, ordered, retry, timeout: TIMEOUT },
        isolate: plan.isolates ? (error: unknown) => codeOf(error) === 'fails its batch' : undefined,
        ...(rate && { limiter: _.limiter({ rate }), weight: (value) => rows[value]?.weight ?? NaN }),
      })
      .tapAsync((result) => receive(parseInt(String(result)), String(result)))
      .deadLetter<number>(({ value, stage, attempts, error }) =>
        receive(value, `${value} in ${stage}, ${attempts}: ${codeOf(error)}`),
      )
      .done(() => (hasEnded = true));
  });
  scene.expect(hasEnded, 'a stream never finished its calls', '');
  ledger.checkResults();
}

export const batches = subjectOf({ name: 'batches', draw, run });
