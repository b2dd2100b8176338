import test from 'ava';
import { _, boom, coded, fail, record, streamOf } from '../support';
import { sleep, useExactClock } from '../support/pacing';

const other = new Error('other');

/** The two users of the retry options, each given work that always fails. */
const USERS = {
  mapAsync: (work: () => never, retry: _.RetryOptions) => _([0]).mapAsync(work, { retry }),
  '_.retry': (work: () => never, retry: _.RetryOptions) => _.retry(work, retry),
};

for (const [name, use] of Object.entries(USERS)) {
  const attempt = (retry: _.RetryOptions) => {
    const times: number[] = [];
    const stream = use(() => (times.push(Date.now()), fail()), retry);
    return { times, stream, items: record(stream) };
  };

  test.serial(`${name}: a delay function sets each wait, up to maxDelay`, async (t) => {
    const clock = useExactClock(t);
    const errors: unknown[] = [];
    const delay = (error: Error, count: number) => (errors.push(error), count * 10);
    const { times, items } = attempt({ attempts: 4, delay, factor: 5, maxDelay: 25 });
    const past = attempt({ attempts: 2, delay: () => -5 });
    await clock.runAllAsync();
    t.deepEqual(times, [0, 10, 30, 55]);
    t.deepEqual(errors, [boom, boom, boom]);
    t.deepEqual(items, [boom, _.nil]);
    t.deepEqual(past.times, [0, 0]);
  });

  test(`${name}: a delay function that fails, or gives no number, ends the attempts`, (t) => {
    const throwing = () => {
      throw other;
    };
    t.deepEqual(attempt({ delay: throwing }).items, [other, _.nil]);
    for (const delay of [() => NaN, () => '5', () => Promise.reject(other)])
      t.like(attempt({ delay: delay as never }).items, [{ code: 'STRATH_BAD_ITEM', cause: boom }, _.nil]);
  });

  test.serial(`${name}: jitter takes up to its share off each wait`, async (t) => {
    const clock = useExactClock(t);
    const { random } = Math;
    t.teardown(() => void (Math.random = random));
    const draws = [0, 0.5, 0.75];
    Math.random = () => draws.shift() ?? 0;
    const { times } = attempt({ attempts: 4, delay: 1000, factor: 1, jitter: 0.5 });
    await clock.runAllAsync();
    t.deepEqual(times, [0, 1000, 1750, 2375]);
  });

  test.serial(`${name}: an async \`when\` is awaited, and may refuse or reject`, async (t) => {
    const clock = useExactClock(t);
    const refusing = attempt({ delay: 10, when: (_error, count) => sleep(5).then(() => count < 2) });
    const rejecting = attempt({ when: () => Promise.reject(other) });
    await clock.runAllAsync();
    t.deepEqual(
      [refusing.times, refusing.items],
      [
        [0, 15],
        [boom, _.nil],
      ],
    );
    t.deepEqual([rejecting.times, rejecting.items], [[0], [other, _.nil]]);
  });

  test.serial(
    `${name}: a cancellation during \`when\` or a wait leaves no timer and no attempt`,
    async (t) => {
      const clock = useExactClock(t);
      const runs = [attempt({ delay: 100, when: () => sleep(5).then(() => true) }), attempt({ delay: 100 })];
      for (const { stream } of runs) stream.destroy();
      await clock.tickAsync(6);
      t.is(clock.countTimers(), 0);
      for (const { times, items } of runs) t.deepEqual([times, items], [[0], [_.nil]]);
    },
  );

  test(`${name}: wrong options throw at the call`, (t) => {
    for (const retry of [{ jitter: 2 }, { jitter: true }, { delay: '5' }, { when: true }, { attempts: 0 }])
      t.throws(() => use(fail, retry as never), { code: 'STRATH_INVALID_ARGUMENT' });
  });
}

test.serial('resetOnValue counts attempts and waits afresh once a value has come', async (t) => {
  const clock = useExactClock(t);
  const feed = (resetOnValue: boolean) => {
    const connections = [[], ['a'], [], ['b'], [], []];
    const times: number[] = [];
    const connect = () => (times.push(Date.now()), streamOf(...(connections.shift() ?? []), boom));
    return { times, items: record(_.retry(connect, { attempts: 3, delay: 10, resetOnValue })) };
  };
  const [plain, resetting] = [feed(false), feed(true)];
  await clock.runAllAsync();
  t.deepEqual(plain, { times: [0, 10, 30], items: ['a', boom, _.nil] });
  t.deepEqual(resetting, { times: [0, 10, 20, 40, 50, 70], items: ['a', 'b', boom, _.nil] });
  t.throws(() => _.retry(fail, { resetOnValue: 1 as never }), { code: 'STRATH_INVALID_ARGUMENT' });
});

test.serial('_.retry reads nothing while `when` decides, and reads on if it refuses', async (t) => {
  const clock = useExactClock(t);
  const stream = _.retry(() => streamOf(1, boom, 2), { when: () => sleep(5) });
  const items = record(stream);
  t.deepEqual(items, [1]);
  t.regex(stream.explain(), /retry to try again/);
  await clock.runAllAsync();
  t.deepEqual(coded(items), [1, boom, 2, _.nil]);
});
