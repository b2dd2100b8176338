import { getEventListeners } from 'node:events';
import test from 'ava';
import { from, lastValueFrom, take, toArray } from 'rxjs';
import { _, boom, fail, never, resource, streamOf, turn } from '../support';

type Terminal = (stream: _.Stream<number>, options?: _.SignalOptions) => Promise<unknown>;

const terminals: Record<string, Terminal> = {
  toArray: (stream, options) => stream.toArray(options),
  done: (stream, options) => stream.done(options),
  toPromise: (stream, options) => stream.last().toPromise(options),
  forEach: (stream, options) => stream.forEach(() => {}, options),
  pipeTo: (stream, options) => stream.pipeTo(new WritableStream(), options),
};

for (const [name, read] of Object.entries(terminals)) {
  test(`${name} rejects at an error, an abort or a failed destroy, and releases the source at once`, async (t) => {
    const controller = new AbortController();
    const stops: Terminal[] = [
      (stream) => read(stream.map(fail)),
      (stream) => read(stream, { signal: AbortSignal.abort(boom) }),
      (stream) =>
        read(
          stream.tap(() => controller.abort(boom)),
          { signal: controller.signal },
        ),
      (stream) => read(stream.tap(() => stream.destroy(boom))),
      (stream) => read(stream.abortOn(AbortSignal.abort(boom))),
    ];
    for (const stop of stops) {
      const { stream, state } = resource();
      await t.throwsAsync(stop(stream), { is: boom });
      t.true(state.isReleased);
    }
  });

  test(`${name} takes its listener off a signal, and rejects for a stream that has a reader`, async (t) => {
    const { signal } = new AbortController();
    await read(_([1]).abortOn(signal), { signal });
    t.deepEqual(getEventListeners(signal, 'abort'), []);
    const taken = _([1]);
    taken.map(String);
    await t.throwsAsync(async () => read(taken), { code: 'STRATH_ALREADY_CONSUMED' });
  });
}

test('toPromise and toCallback want at most one item', async (t) => {
  t.is(await _([]).toPromise(), undefined);
  await t.throwsAsync(_([1, 2]).toPromise(Promise), { code: 'STRATH_MULTIPLE_VALUES' });
  t.like(await t.throwsAsync(streamOf(1, boom).toPromise()), { code: 'STRATH_MULTIPLE_VALUES', cause: boom });
  const calls: unknown[][] = [];
  for (const stream of [_([]), _([1]), _.fromError(boom)]) stream.toCallback((...given) => calls.push(given));
  t.deepEqual(calls, [[], [null, 1], [boom]]);
});

test('a consumer with a callback stops at the first error, emits it once, and releases the source', async (t) => {
  const consumers = [_.each(fail), _.toArray(fail), _.done(fail), _.apply(fail)] as ((
    stream: _.Stream<never>,
  ) => unknown)[];
  for (const consume of consumers) {
    const { stream, state } = resource();
    const errors: unknown[] = [];
    consume(stream.map(fail).on('error', (error) => errors.push(error)));
    await turn();
    t.deepEqual([errors, state], [[boom], { reads: 1, isReleased: true }]);
    t.throws(() => consume(_.fromError(boom)), { is: boom });
  }
});

test("whoever waits on each's stream gets its error, and a throw releases the source", async (t) => {
  const waited = _.fromError(boom)
    .on('error', () => {})
    .each(() => {});
  await t.throwsAsync(waited.done(), { is: boom });
  const { stream, state } = resource();
  t.throws(() => stream.each(fail), { is: boom });
  await turn();
  t.true(state.isReleased);
});

test('forEach awaits so many at a time, and a rejection cancels the other tasks', async (t) => {
  const signals: AbortSignal[] = [];
  const effect = async (n: number, { signal }: _.TaskContext) => (
    signals.push(signal),
    n === 2 ? fail() : never()
  );
  await t.throwsAsync(resource().stream.forEach(effect, { concurrency: 3 }), { is: boom });
  t.deepEqual(
    signals.map(({ aborted }) => aborted),
    [true, true, false],
  );
});

test('for await reads one value for each turn, and leaving releases the stream', async (t) => {
  const { stream, state } = resource();
  for await (const n of stream) if (n === 1) break;
  t.deepEqual(state, { reads: 2, isReleased: true });
});

test('calls of next() that overlap are answered in order, and an error is the last', async (t) => {
  const input = _<number>();
  const iterator = input[Symbol.asyncIterator]()[Symbol.asyncIterator]();
  const answers = Promise.allSettled([iterator.next(), iterator.next(), iterator.next()]);
  input.write(1);
  input.writeError(boom);
  t.like(await answers, [{ value: { value: 1 } }, { reason: boom }, { value: { done: true } }]);
  await t.throwsAsync(_.fromError(boom)[Symbol.asyncIterator]().next(), { is: boom });
});

test('toArraySync and toIterator throw an error, or where the stream would wait, and release it', (t) => {
  for (const read of [_.toArraySync, (stream: _.Stream<unknown>) => [...stream.toIterator()]]) {
    const waiting = _();
    t.throws(() => read(streamOf(1, boom, 2)), { is: boom });
    t.throws(() => read(waiting), { code: 'STRATH_WOULD_WAIT' });
    t.true(waiting.destroyed);
  }
  const { stream, state } = resource();
  const [first] = stream.toIterator();
  t.deepEqual([first, state], [0, { reads: 1, isReleased: true }]);
});

test('toWebStream reads on demand, and cancelling it releases the stream during a read', async (t) => {
  const { stream, state } = resource();
  const reader = stream
    .mapAsync((n) => (n === 0 ? n : never()))
    .toWebStream()
    .getReader();
  await turn();
  t.is(state.reads, 0);
  t.deepEqual(await reader.read(), { done: false, value: 0 });
  const pending = reader.read();
  await turn();
  await reader.cancel();
  t.deepEqual([(await pending).done, state.isReleased], [true, true]);
});

test('rxjs reads a stream, and releases it when it has had enough', async (t) => {
  const { stream, state } = resource();
  t.deepEqual(await lastValueFrom(from(stream).pipe(take(2), toArray())), [0, 1]);
  t.deepEqual(state, { reads: 2, isReleased: true });
});

test('subscribe takes an observer, callbacks or nothing', (t) => {
  const seen: unknown[] = [];
  const see = (item: unknown = 'complete') => void seen.push(item);
  streamOf(1, boom, 2).subscribe({ next: see, error: see, complete: see });
  _([3]).subscribe(see, null, see);
  _.fromError(boom).subscribe(null, see);
  t.true(_([4]).tap(see).subscribe().closed);
  t.deepEqual(seen, [1, boom, 3, 'complete', boom, 4]);
  t.throws(() => _.fromError(boom).subscribe({}), { is: boom });
});
