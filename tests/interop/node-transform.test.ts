import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import { Duplex, PassThrough, Readable, Writable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import test from 'ava';
import fc from 'fast-check';
import * as lean from '../../source/lean';
import { _, boom, catchWarnings, fail, never, range, turn } from '../support';

type Numbers = _.Stream<number>;

const stepsOf = <Out>(steps: (source: Numbers) => AsyncIterable<Out>) => _.pipeline(steps);
const same = stepsOf((s) => s);

function collecting(values: unknown[], isSlow = false) {
  return new Writable({
    objectMode: true,
    highWaterMark: 1,
    write(value, _encoding, done) {
      values.push(value);
      if (isSlow) setImmediate(done);
      else done();
    },
  });
}

async function run(values: Iterable<unknown>, ...transforms: Duplex[]) {
  const results: unknown[] = [];
  await pipeline([Readable.from(values), ...transforms, collecting(results)]);
  return results;
}

test('one pipeline gives a real duplex with fresh steps at each call', async (t) => {
  const steps = stepsOf((s) => s.uniq().batch(2));
  t.true(steps.toNodeTransform() instanceof Duplex);
  const transforms = [steps.toNodeTransform(), _.toNodeTransform(steps), _.toNodeTransform({})(steps)];
  for (const results of await Promise.all(transforms.map((transform) => run([1, 1, 2, 3], transform))))
    t.deepEqual(results, [[1, 2], [3]]);
  t.deepEqual(await run([], steps.toNodeTransform()), []);
  t.deepEqual(await run([1, 2, 3], lean.toNodeTransform(lean.batch(2))), [[1, 2], [3]]);
});

test('it gives what through does, at any pace and with any buffers', async (t) => {
  const STEPS: ((s: Numbers) => AsyncIterable<number>)[] = [
    (s) => s.filter((n) => n % 3 > 0),
    (s) => s.flatMap((n) => range(n % 5)),
    (s) => s.mapAsync(async (n) => n, { concurrency: 2 }),
    (s) => s.take(7),
    (s) => s.take(0),
    (s) => s.prepend(9).append(8),
    (s) => s.sum(),
    async function* (s) {
      for await (const n of s)
        if (n < 20) yield n + 1;
        else return;
    },
  ];
  const step = fc.tuple(fc.constantFrom(...STEPS), fc.constantFrom(0, 1, 2, 16));
  const property = fc.asyncProperty(
    fc.nat(40),
    fc.array(step, { maxLength: 3 }),
    fc.boolean(),
    async (count, steps, isSlow) => {
      const expected = steps.reduce((s, [next]) => s.through(stepsOf(next)), _(range(count)));
      const transforms = steps.map(([next, highWaterMark]) =>
        stepsOf(next).toNodeTransform({ highWaterMark }),
      );
      const results: unknown[] = [];
      await pipeline([Readable.from(range(count)), ...transforms, collecting(results, isSlow)]);
      t.deepEqual(results, await expected.toArray());
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test('it takes no more than its buffers hold, and makes no more of one value', async (t) => {
  const transform = same.toNodeTransform({ highWaterMark: 2 });
  let written = 1;
  while (transform.write(written)) written++;
  t.is(written, 4);
  const drained = once(transform.resume(), 'drain');
  await drained;
  let made = 0;
  stepsOf((s) => s.flatMap(() => _.repeatedly(() => made++)))
    .toNodeTransform({ highWaterMark: 3 })
    .write(1);
  await turn();
  t.is(made, 3);
});

test('corked, called-back, re-entrant and late writes behave as on any duplex', async (t) => {
  const transform = same.toNodeTransform();
  const seen: unknown[] = [];
  transform.on('data', (n) => seen.push(n) === 1 && transform.write('inside'));
  await turn();
  transform.write('first');
  await turn();
  transform.cork();
  transform.write('corked');
  await turn();
  t.deepEqual(seen, ['first', 'inside']);
  transform.uncork();
  await new Promise((resolve) => transform.write('answered', resolve));
  t.throws(() => transform.write(null), { code: 'ERR_STREAM_NULL_VALUES' });
  transform.end().write('late');
  await t.throwsAsync(finished(transform), { code: 'ERR_STREAM_WRITE_AFTER_END' });
  t.deepEqual(seen, ['first', 'inside', 'corked', 'answered']);
});

test('an error destroys it after the values before it, and the source with it', async (t) => {
  const source = Readable.from(range(1000));
  const results: unknown[] = [];
  const transform = stepsOf((s) => s.map((n) => (n === 5 ? fail() : n))).toNodeTransform();
  await t.throwsAsync(pipeline(source, transform, collecting(results, true)), { is: boom });
  t.deepEqual(results, range(5));
  t.true(source.destroyed);
});

test('with no reader an error destroys it at once, and it never finishes', async (t) => {
  const transform = stepsOf((s) => s.concat(_.fromError(boom))).toNodeTransform();
  transform.on('finish', () => t.fail()).end(1);
  t.deepEqual(await once(transform, 'error'), [boom]);
  await t.throwsAsync(run([1], stepsOf((s) => s.map(() => null)).toNodeTransform()), {
    code: 'STRATH_NULL_VALUE',
  });
});

test('after an early finish it ends, and discards writes without keeping the event loop busy', async (t) => {
  let isOver = false;
  function* endless() {
    while (!isOver) yield 1;
  }
  t.deepEqual(await run([1, 2, 3, 4], stepsOf((s) => s.take(2)).toNodeTransform()), [1, 2]);
  const transform = stepsOf((s) => s.take(1)).toNodeTransform();
  transform.on('data', () => setImmediate(() => (isOver = true)));
  t.deepEqual(await run(endless(), transform), [1]);
});

test('a loop that reads to an early end lets the writer finish, and one that leaves destroys it', async (t) => {
  async function* slowly() {
    for (const n of range(6)) yield await turn().then(() => n);
  }
  const firstTwo = stepsOf((s) => s.take(2)).toNodeTransform();
  const results: unknown[] = [];
  await pipeline(slowly(), firstTwo, async (values) => {
    for await (const value of values) results.push(value);
  });
  t.deepEqual(results, [0, 1]);
  const left = same.toNodeTransform();
  left.write(1);
  for await (const value of left) if (value === 1) break;
  t.true(left.destroyed);
});

test('destroying it cancels its calls, answers its writes, and closes after the clean-up', async (t) => {
  const events: unknown[] = [];
  const transform = stepsOf((s) =>
    s
      .mapAsync((_n, { signal }) => (signal.addEventListener('abort', () => events.push('abort')), never()))
      .onDestroy(() => turn().then(() => events.push('clean'))),
  ).toNodeTransform();
  for (const n of range(3)) transform.write(n, (error) => n > 0 && events.push(error));
  await turn();
  await new Promise((resolve) =>
    transform
      .destroy(boom)
      .on('error', () => {})
      .on('close', resolve),
  );
  t.deepEqual(events, ['abort', boom, boom, 'clean']);
});

test.serial('a clean-up that fails is its error at the end, and a warning at a destroy', async (t) => {
  const warnings = catchWarnings(t);
  const steps = stepsOf((s) => s.onDestroy(() => Promise.reject(boom)));
  await t.throwsAsync(run([1], steps.toNodeTransform()), { is: boom });
  const transform = steps.toNodeTransform();
  warnings.length = 0;
  await once(transform.destroy(), 'close');
  t.deepEqual(warnings, [boom]);
});

test('either side can carry bytes, and a signal destroys it', async (t) => {
  const lines = _.pipeline((bytes: _.Stream<Buffer>) => bytes.lines());
  t.deepEqual(await run(['a\nb', 'c'], lines.toNodeTransform({ writableObjectMode: false })), ['a', 'bc']);
  const sizes = _.pipeline((bytes: _.Stream<Buffer>) => bytes.map(({ byteLength }) => String(byteLength)));
  const inBytes = sizes.toNodeTransform({ objectMode: false, encoding: 'utf8' });
  t.is((await run(['é', 'a'], inBytes)).join(''), '21');
  const aborted = { name: 'AbortError' };
  await t.throwsAsync(same.toNodeTransform({ signal: AbortSignal.abort() }).toArray(), aborted);
  const controller = new AbortController();
  const running = run([1], same.toNodeTransform({ signal: controller.signal }));
  controller.abort();
  await t.throwsAsync(running, aborted);
});

test('its calls run in the context in which it was made', async (t) => {
  const storage = new AsyncLocalStorage<string>();
  const steps = stepsOf((s) => s.mapAsync(async () => storage.getStore()));
  const transform = storage.run('maker', () => steps.toNodeTransform());
  t.deepEqual(await storage.run('writer', () => run([1, 2], transform)), ['maker', 'maker']);
});

test('it refuses bad options, a plain stream, and a second use of a step that is a stream', async (t) => {
  for (const options of [5, { highWaterMark: -1 }, { objectMode: 'yes' }, { signal: {} }])
    t.throws(() => same.toNodeTransform(options as never), { code: 'STRATH_INVALID_ARGUMENT' });
  t.throws(() => _.toNodeTransform(_([1]) as never), { message: /one that _.pipeline made/ });
  t.throws(() => lean.toNodeTransform(1 as never), { code: 'STRATH_INVALID_ARGUMENT' });
  const single = _.pipeline(new PassThrough({ objectMode: true }));
  t.deepEqual(await run([1], single.toNodeTransform()), [1]);
  t.throws(() => single.toNodeTransform(), { code: 'STRATH_PIPELINE_USED' });
});
