import test from 'ava';
import fc from 'fast-check';
import { _, installClock, range } from '../support';
import { withCompiler } from '../support/compiler';
import { delays, paced, seeded, type Timed } from '../support/properties';

/** Stands for work that is still to be done for some values of the source. */
interface Token {
  readonly ids: number[];
}
type Tokens = _.Stream<Token>;

/** Knows, apart from the library, which work is still to be done. */
class Ledger {
  readonly live = new Set<Token>();
  readonly breaches: string[] = [];
  private draws = 0;

  constructor(private readonly pattern: number[]) {}

  /** The next of the numbers that decide delays, drops and failures. */
  draw = () => this.pattern[this.draws++ % this.pattern.length] as number;
  wait = () => new Promise((resolve) => setTimeout(resolve, this.draw()));

  make(ids: number[]): Token {
    const token = { ids };
    this.live.add(token);
    return token;
  }

  join = (tokens: Token[]) => {
    for (const token of tokens) this.live.delete(token);
    return this.make(tokens.flatMap(({ ids }) => ids));
  };

  split = (token: Token, count: number) => {
    this.live.delete(token);
    return range(count).map(() => this.make(token.ids));
  };

  keeps = (token: Token) => this.draw() % 3 !== 0 || !this.live.delete(token);
  slowly = (token: Token) => this.wait().then(() => token);

  mayFail = (token: Token) => {
    if (this.draw() === 9) throw new Error('refused');
    return token;
  };

  bury = async ({ value }: _.Failure<Token>) => {
    await this.wait();
    if (!this.live.delete(value) && !('ids' in value)) this.breaches.push('a failure had the wrong value');
  };
}

type Step = (tokens: Tokens, ledger: Ledger) => Tokens;
const keyOf = ({ ids }: Token) => (ids[0] as number) % 3;

const STEPS: Record<string, Step> = {
  ordered: (s, l) => s.mapAsync(l.slowly, { concurrency: 3 }),
  unordered: (s, l) => s.mapAsync(l.slowly, { concurrency: 4, ordered: false }),
  keyed(s, l) {
    const busy = new Set<number>();
    const work = async (token: Token) => {
      if (busy.has(keyOf(token))) l.breaches.push('two values of a key ran at once');
      busy.add(keyOf(token));
      await l.wait();
      busy.delete(keyOf(token));
      return token;
    };
    return s.mapAsync(work, { concurrency: 2, ordered: false, key: keyOf });
  },
  filter: (s, l) => s.filter(l.keeps),
  filterAsync: (s, l) => s.filterAsync((token) => l.slowly(token).then(l.keeps), { concurrency: 2 }),
  batch: (s, l) => s.batch(4).map(l.join),
  timedBatch: (s, l) => s.batchWithTimeOrCount(5, 3).map(l.join),
  batchBy: (s, l) => s.batchBy(keyOf).map(l.join),
  arrays: (s, l) => s.flatMap((token) => l.split(token, l.draw() % 3)),
  promises: (s, l) => s.flatMap(l.slowly),
  streams: (s, l) => s.flatMap((token) => _(l.split(token, 2)).mapAsync(l.slowly)),
  nested: (s, l) =>
    s.flatMap((token) => {
      const [first, second] = l.split(token, 2) as [Token, Token];
      return _([first])
        .flatMap(l.slowly)
        .concat(_.defer(() => l.slowly(second)));
    }),
  parallel: (s, l) => s.map((token) => _(l.split(token, 2)).flatMap(l.slowly)).parallel(3),
  merge: (s, l) => s.map(l.slowly).mergeWithLimit(3),
  buffer: (s) => s.buffer(5),
  ratelimit: (s) => s.ratelimit(2, 3),
  pipeline: (s, l) => s.through(_.pipeline((inner: Tokens) => inner.mapAsync(l.slowly))),
  deadLetter: (s, l) => s.map(l.mayFail).deadLetter(l.bury),
  rejections: (s, l) =>
    s
      .map((token) => l.slowly(token).then(l.mayFail))
      .parallel(2)
      .deadLetter(l.bury),
  errors: (s, l) => s.mapAsync((token) => l.slowly(token).then(l.mayFail), { concurrency: 2 }),
  lifo: (s) => s.buffer(3, { order: 'lifo' }),
  // The rest hold values out of sight.
  collect: (s, l) => s.collect().sequence().map(l.slowly).sequence(),
  consume(s, l) {
    const held: Token[] = [];
    return s.consume<Token>((error: unknown, token, push, next) => {
      if (error) push(error);
      else if (!_.isNil(token)) held.push(token);
      if (held.length > (_.isNil(token) ? 0 : 2)) push(null, l.join(held.splice(0)));
      if (_.isNil(token)) push(null, _.nil);
      else setTimeout(next, l.draw());
    });
  },
  aside(s, l) {
    const pairs = s.map((token) => l.split(token, 2) as [Token, Token]);
    const [main, side] = [pairs.fork(), pairs.fork()];
    side
      .errors(() => {})
      .mapAsync(([, token]) => l.slowly(token), { concurrency: 2 })
      .each((token) => l.live.delete(token));
    return main.map(([token]) => token);
  },
};

type Plan = string | { fork: [Plan[], Plan[]]; join: 'merge' | 'parallel' } | { demux: Plan[] };

function apply(plans: Plan[], source: Tokens, ledger: Ledger): Tokens {
  return plans.reduce((tokens, plan) => {
    if (typeof plan === 'string') return (STEPS[plan] as Step)(tokens, ledger);
    if ('demux' in plan)
      return tokens
        .demux(({ ids }) => Math.floor((ids[0] as number) / 4) % 7)
        .map(([, route]) => apply(plan.demux, route, ledger))
        .merge();
    const pairs = tokens.map((token) => ledger.split(token, 2));
    const forks = plan.fork.map((_plans, index) => pairs.fork().map((pair) => pair[index] as Token));
    const branches = _(forks.map((fork, index) => apply(plan.fork[index] as Plan[], fork, ledger)));
    return plan.join === 'merge' ? branches.merge() : branches.parallel(2);
  }, source);
}

function plansOf(names: string[], joins: ('merge' | 'parallel')[]): fc.Arbitrary<Plan[]> {
  const step = fc.constantFrom(...names);
  const chain = fc.array(step, { maxLength: 2 });
  const fork = fc.record({ fork: fc.tuple(chain, chain), join: fc.constantFrom(...joins) });
  // A consumer that is made only after the steps have had their end is out of reach, as the guide says.
  const demux = fc.record({ demux: chain.filter((steps) => !steps.includes('aside')) });
  return fc.array(fc.oneof(step, step, step, fork, demux), { maxLength: 4 });
}

const IDLE = 20_000;

function jobsOf(plans: fc.Arbitrary<Plan[]>) {
  return fc.record({
    plans,
    pauses: fc.array(
      fc.oneof({ arbitrary: delays, weight: 15 }, { arbitrary: fc.constant(IDLE), weight: 1 }),
      {
        maxLength: 40,
        size: 'max',
      },
    ),
    pattern: fc.array(fc.constantFrom(0, 0, 1, 1, 2, 3, 4, 5, 9, 20), { minLength: 5, maxLength: 23 }),
    every: fc.constantFrom(1, 3, 7, 1000),
    interval: fc.constantFrom(4, 50),
    saveTime: delays,
    readTime: delays,
  });
}

type Job = ReturnType<typeof jobsOf> extends fc.Arbitrary<infer Made> ? Made : never;

/** Runs the job on a fake clock, and lists the promises that it broke. */
async function run({ plans, pauses, pattern, every, interval, saveTime, readTime }: Job) {
  const clock = installClock();
  const ledger = new Ledger(pattern);
  const { breaches, live } = ledger;
  const state = { saved: -1, isSaving: false, hasFailed: false, hasEnded: false, runs: 0 };
  const hasParallelForks = plans.some(
    (plan) => typeof plan === 'object' && 'join' in plan && plan.join === 'parallel',
  );
  const expectSaved = (id: number, when: string) => {
    if (!state.hasFailed && state.saved !== id) breaches.push(`${String(id)} was not saved ${when}`);
  };
  const save = async ({ ids: [id = -1] }: Token) => {
    if (state.isSaving) breaches.push('saves overlapped');
    if (id <= state.saved) breaches.push('saves were out of order');
    if ([...live].some(({ ids }) => Math.min(...ids) <= id)) breaches.push(`${String(id)} was not done`);
    state.isSaving = true;
    if (saveTime > 0) await new Promise((resolve) => setTimeout(resolve, saveTime));
    Object.assign(state, { saved: id, isSaving: false });
  };
  const steps = (tokens: Tokens) => {
    state.runs++;
    return apply(plans, tokens, ledger);
  };
  try {
    paced(pauses.map((pause, id): Timed<number> => [id, pause]))
      .stream.map((id) => {
        // `parallel` keeps a second fork's results until the first has ended, so no value is done before that.
        if (pauses[id] === IDLE && !hasParallelForks) expectSaved(id - 1, 'while the source was idle');
        return ledger.make([id]);
      })
      .checkpoint(steps, save, { every, interval, restart: true })
      .consume((error: unknown, token, push, next) => {
        if (_.isNil(token)) {
          state.hasEnded = true;
          expectSaved(pauses.length - 1, 'at the end');
          push(null, _.nil);
          return;
        }
        // The token of a value that failed stays live, so that no save at or past it counts as done.
        if (error) state.hasFailed = true;
        else live.delete(token);
        if (readTime === 0) next();
        else setTimeout(next, readTime);
      })
      .resume();
    while (!state.hasEnded && clock.countTimers() > 0 && clock.now < 100 * IDLE) await clock.nextAsync();
    await clock.tickAsync(IDLE);
    if (!state.hasEnded) breaches.push('the job did not end');
    if (clock.countTimers() > 0) breaches.push('a timer was left');
    return { breaches, runs: state.runs };
  } finally {
    clock.uninstall();
  }
}

const NAMES = Object.keys(STEPS);
const IN_SIGHT = NAMES.slice(0, NAMES.indexOf('collect'));

test.serial('a saved value is done, and saves come in order, alone and regularly', async (t) => {
  const property = fc.asyncProperty(jobsOf(plansOf(NAMES, ['merge', 'parallel'])), async (job) => {
    const { breaches } = await run(job);
    if (breaches.length > 0) throw new Error(breaches.join('; '));
  });
  await t.notThrowsAsync(fc.assert(property, { ...seeded(150), includeErrorInReport: true }));
  await t.notThrowsAsync(
    withCompiler({}, () => fc.assert(property, { ...seeded(40), includeErrorInReport: true })),
  );
});

test.serial('steps that hold nothing out of sight are made only once', async (t) => {
  const property = fc.asyncProperty(jobsOf(plansOf(IN_SIGHT, ['merge'])), async (job) => {
    const { breaches, runs } = await run(job);
    if (breaches.length > 0 || runs !== 1) throw new Error(`${String(runs)} runs; ${breaches.join('; ')}`);
  });
  await t.notThrowsAsync(fc.assert(property, { ...seeded(150), includeErrorInReport: true }));
});
