import test from 'ava';
import * as lean from '../../source/lean';
import { _, boom, fail, never, range, resource, turn } from '../support';

type Numbers = _.Stream<number>;

const stepsOf = <Out>(steps: (source: Numbers) => AsyncIterable<Out>) => _.pipeline(steps);
const same = stepsOf((s) => s);

/** An endless web stream, and what has been done to it. */
function endless() {
  const state = { pulls: 0, reasons: [] as unknown[] };
  const source = new ReadableStream<number>(
    {
      pull: (controller) => controller.enqueue(state.pulls++),
      cancel: (reason) => void state.reasons.push(reason),
    },
    { highWaterMark: 0 },
  );
  return { source, state };
}

/** Steps with a call that never settles, and a slow clean-up. */
function stuck() {
  const events: unknown[] = [];
  const { readable, writable } = stepsOf((s) =>
    s
      .mapAsync((_n, { signal }) => (signal.addEventListener('abort', () => events.push('abort')), never()))
      .onDestroy(() => turn().then(() => events.push('clean'))),
  ).toWebTransform();
  return { events, reader: readable.getReader(), writer: writable.getWriter() };
}

test('one pipeline gives a pair with fresh steps at each call', async (t) => {
  const steps = stepsOf((s) => s.uniq().batch(2));
  const pairs = [steps.toWebTransform(), _.toWebTransform(steps)];
  const uses = pairs.map((pair) => _(_([1, 1, 2, 3]).toWebStream().pipeThrough(pair)).toArray());
  for (const results of await Promise.all(uses)) t.deepEqual(results, [[1, 2], [3]]);
  t.deepEqual(
    await _([null, undefined])
      .through(lean.toWebTransform(lean.take(5)))
      .toArray(),
    [null, undefined],
  );
});

test('a write waits for a read, and settles with it', async (t) => {
  const { readable, writable } = same.toWebTransform();
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const write = writer.write(1);
  t.is(await Promise.race([write, turn().then(() => 'waits')]), 'waits');
  t.like(await reader.read(), { value: 1 });
  await write;
  await writer.close();
  t.like(await reader.read(), { done: true });
  await writer.closed;
});

test('a stalled reader holds the source back, and its cancel reaches that with the reason', async (t) => {
  const { source, state } = endless();
  const reader = source.pipeThrough(same.toWebTransform()).getReader();
  await reader.read();
  await turn();
  t.is(state.pulls, 2);
  await reader.cancel(boom);
  await turn();
  t.deepEqual(state.reasons, [boom]);
});

test('an error fails the readable after the values before it, and cancels the source', async (t) => {
  const { source, state } = endless();
  const results: number[] = [];
  const failing = stepsOf((s) => s.map((n) => (n === 3 ? fail() : n))).toWebTransform();
  await t.throwsAsync(
    _(source.pipeThrough(failing)).forEach((n) => results.push(n)),
    { is: boom },
  );
  await turn();
  t.deepEqual([results, state.reasons], [range(3), [boom]]);
});

test('an early finish ends the readable and cancels the source', async (t) => {
  async function* firstTwo(source: Numbers) {
    for await (const n of source)
      if (n < 2) yield n;
      else return;
  }
  for (const steps of [stepsOf((s) => s.take(2)), stepsOf(firstTwo)]) {
    const { source, state } = endless();
    t.deepEqual(await _(source.pipeThrough(steps.toWebTransform())).toArray(), [0, 1]);
    await turn();
    t.like(state.reasons, [{ code: 'STRATH_PREMATURE_CLOSE' }]);
    const own = resource();
    t.deepEqual(await own.stream.through(steps.toWebTransform()).toArray(), [0, 1]);
    await turn();
    t.true(own.state.isReleased);
  }
});

test('a source that fails gives its error, and no result of what came before', async (t) => {
  const source = _([1, 2]).concat(_.fromError(boom)).toWebStream();
  const reader = source.pipeThrough(stepsOf((s) => s.sum()).toWebTransform()).getReader();
  await t.throwsAsync(reader.read(), { is: boom });
});

for (const side of ['cancel', 'abort']) {
  test(`${side} gets past a write that waits, and settles after the clean-up`, async (t) => {
    const { events, reader, writer } = stuck();
    const outcomes = Promise.allSettled([reader.read(), writer.write(1), writer.write(2), writer.closed]);
    await turn();
    await (side === 'cancel' ? reader.cancel(boom) : writer.abort(boom));
    t.deepEqual(events, ['abort', 'clean']);
    const read = side === 'cancel' ? { value: { done: true } } : { reason: boom };
    t.like(await outcomes, [read, { status: 'fulfilled' }, { reason: boom }, { reason: boom }]);
  });
}

test('it refuses what is no pipeline', (t) => {
  t.throws(() => _.toWebTransform(_([1]) as never), { code: 'STRATH_INVALID_ARGUMENT' });
  t.throws(() => lean.toWebTransform(1 as never), { code: 'STRATH_INVALID_ARGUMENT' });
});
