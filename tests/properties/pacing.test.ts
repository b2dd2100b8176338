import test from 'ava';
import fc from 'fast-check';
import { _, boom } from '../support';
import { installExactClock, sleep } from '../support/pacing';
import { delays, paced, recordSlowly, seeded } from '../support/properties';

const ATTEMPTS = 3;

const optional = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined, freq: 3 });
const small = fc.integer({ min: 1, max: 4 });

const jobs = fc.record({ key: small, arrival: delays, duration: delays, failures: fc.nat(ATTEMPTS) });
const streams = fc.record({
  jobs: fc.array(jobs, { maxLength: 15, size: 'max' }),
  concurrency: optional(small),
  readAhead: optional(fc.integer({ min: 1, max: 8 })),
  ordered: fc.boolean(),
  hasKey: fc.boolean(),
  retryDelay: delays,
  readerDelay: delays,
  cancelAt: fc.option(fc.nat(30), { nil: undefined, freq: 2 }),
});
const budgets = fc.record({
  concurrency: optional(small),
  rate: optional(fc.record({ count: small, per: fc.constantFrom(0.7, 3, 10.1) })),
});

type Plan = typeof streams extends fc.Arbitrary<infer Drawn> ? Drawn : never;

/** An attempt. Its ends are steps of one counter, which orders the events of one millisecond too. */
interface Call {
  plan: Plan;
  index: number;
  time: number;
  from: number;
  to: number;
}

/** Runs streams that share a limiter, and notes every attempt. */
async function run(plans: Plan[], budget: _.LimiterOptions) {
  const clock = installExactClock();
  const limiter = _.limiter(budget);
  const calls: Call[] = [];
  let step = 0;
  const results = plans.map((plan) => {
    const task = ({ duration, failures }: Plan['jobs'][number], { index, signal }: _.TaskContext) => {
      const isFailing = calls.filter((call) => call.plan === plan && call.index === index).length < failures;
      const call = { plan, index, time: Date.now(), from: step++, to: Infinity };
      calls.push(call);
      const stop = () => (call.to = Math.min(call.to, step++));
      signal.addEventListener('abort', stop);
      const answer = () => {
        stop();
        if (isFailing) throw boom;
        return index;
      };
      return duration === 0 ? answer() : sleep(duration).then(answer);
    };
    const { concurrency, ordered, readAhead, hasKey, retryDelay, cancelAt } = plan;
    const stream = paced(plan.jobs.map((job) => [job, job.arrival])).stream.mapAsync(task, {
      ...{ concurrency, ordered, readAhead, limiter },
      key: hasKey ? 'key' : undefined,
      retry: { attempts: ATTEMPTS, delay: retryDelay },
    });
    if (cancelAt !== undefined) setTimeout(() => stream.destroy(), cancelAt);
    return recordSlowly(stream, plan.readerDelay);
  });
  try {
    await clock.runAllAsync();
  } finally {
    clock.uninstall();
  }
  return { calls, results };
}

const mostAtOnce = (calls: Call[]) =>
  Math.max(0, ...calls.map(({ from }) => calls.filter((call) => call.from <= from && from < call.to).length));

test('streams that share a limiter keep its budget, their own limits and the order of keys', async (t) => {
  const property = fc.asyncProperty(
    fc.array(streams, { minLength: 1, maxLength: 3 }),
    budgets,
    async (plans, budget) => {
      const { calls, results } = await run(plans, budget);
      const { concurrency = Infinity, rate = { count: Infinity, per: 0 } } = budget;
      t.true(mostAtOnce(calls) <= concurrency);
      t.true(
        calls.every(({ time }, index) => time - (calls[index - rate.count]?.time ?? -Infinity) >= rate.per),
      );
      for (const [position, plan] of plans.entries()) {
        const own = calls.filter((call) => call.plan === plan);
        const items = results[position] as unknown[];
        t.true(mostAtOnce(own) <= (plan.concurrency ?? Infinity));
        for (const key of plan.hasKey ? [1, 2, 3, 4] : []) {
          const ofKey = own.filter(({ index }) => plan.jobs[index]?.key === key);
          t.true(mostAtOnce(ofKey) <= 1);
          t.deepEqual(
            ofKey,
            ofKey.toSorted((a, b) => a.index - b.index),
          );
        }
        t.is(items.pop(), _.nil);
        t.true(own.every(({ time }) => time <= (plan.cancelAt ?? Infinity)));
        if (plan.cancelAt !== undefined) continue;
        const expected = plan.jobs.map(({ failures }, index) => (failures < ATTEMPTS ? index : boom));
        t.deepEqual(plan.ordered ? items : items.toSorted(), plan.ordered ? expected : expected.toSorted());
      }
    },
  );
  await fc.assert(property, seeded(300));
});
