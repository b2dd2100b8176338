// Closing can be awaited, and a clean-up that fails is no success.
import { Writable } from 'node:stream';
import { _, boom, fail, itemsOf, never, range, streamOf, turn } from '../support';
import { edge, fateOf, objectPipe, rejectSoon, slowCleanUp, until } from '../support/edges';

edge('the keys of a demux fail when their source has died', async (t) => {
  const [source, fates] = [objectPipe(), [] as Promise<unknown>[]];
  const all = _<number>(source)
    .demux((n) => n % 2)
    .forEach(([, rows]) => fates[fates.push(fateOf(rows.done())) - 1], { concurrency: 2 });
  for (const n of range(4)) source.write(n);
  await until(() => fates.length === 2);
  source.destroy(boom);
  t.deepEqual(await Promise.all([...fates, fateOf(all)]), [boom, boom, boom]);
});

edge('an error that the reader of the pairs handles leaves the keys of a demux complete', async (t) => {
  const keys = await streamOf(0, 1, boom, 2, 3)
    .demux((n) => n % 2)
    .errors(() => {})
    .map(([, rows]) => itemsOf(rows))
    .toArray();
  t.deepEqual(await Promise.all(keys), [
    [0, 2],
    [1, 3],
  ]);
});

const consumers: Record<string, (stream: _.Stream<number>) => Promise<unknown>> = {
  toArray: (stream) => stream.toArray(),
  toPromise: (stream) => stream.toPromise(),
  done: (stream) => stream.done(),
  forEach: (stream) => stream.forEach(turn),
  pipeTo: (stream) => stream.pipeTo(objectPipe().resume()),
  async 'for await'(stream) {
    for await (const _value of stream);
  },
};

for (const [name, consume] of Object.entries(consumers)) {
  edge(`${name} waits for an async onDestroy at a normal end`, async (t) => {
    const { state, cleanUp } = slowCleanUp();
    await consume(_([1]).onDestroy(cleanUp).map(Math.abs));
    t.true(state.isDone);
  });

  edge(`${name} rejects when an async onDestroy does`, async (t) => {
    t.is(await fateOf(consume(_([1]).onDestroy(rejectSoon))), boom);
  });
}

edge('a clean-up that throws does not keep a later one from being awaited', async (t) => {
  const { state, cleanUp } = slowCleanUp();
  t.is(await fateOf(_([1]).onDestroy(fail).onDestroy(cleanUp).toArray()), boom);
  t.true(state.isDone);
});

edge('after an early finish, the promise settles before the source is released', async (t) => {
  let isReleased = false;
  const source = _([1, 2]).onDestroy(() => (isReleased = true));
  t.deepEqual([await source.head().toArray(), isReleased], [[1], false]);
  t.true(await until(() => isReleased));
});

edge('a break from for await waits for the finally block of an async generator', async (t) => {
  const { state, cleanUp } = slowCleanUp();
  async function* cursor() {
    try {
      yield* range(9);
    } finally {
      await cleanUp();
    }
  }
  for await (const row of _(cursor()).map(String)) if (row === '2') break;
  t.true(state.isDone);
});

edge('an abort does not wait for a generator that is stuck in an await', async (t) => {
  const controller = new AbortController();
  async function* stuck() {
    yield await never();
  }
  const fate = fateOf(_(stuck()).toArray({ signal: controller.signal }));
  await turn();
  controller.abort(boom);
  t.is(await fate, boom);
});

edge('await using waits for an async onDestroy', async (t) => {
  const { state, cleanUp } = slowCleanUp();
  {
    await using _input = _().onDestroy(cleanUp);
  }
  t.true(state.isDone);
});

edge('a pipeTo that fails rejects only when its destination has closed', async (t) => {
  const destination = new Writable({
    objectMode: true,
    write: (_row, _encoding, done) => done(),
    destroy: (error, done) => setTimeout(done, 10, error),
  });
  const fate = await fateOf(streamOf<string>('row', boom).pipeTo(destination));
  t.deepEqual([fate, destination.closed], [boom, true]);
});

edge('pipeTo waits for its destination to close at an abort during the last writes', async (t) => {
  const controller = new AbortController();
  const destination = new Writable({
    objectMode: true,
    write: (_row, _encoding, done) => done(),
    final: () => controller.abort(boom),
    destroy: (error, done) => setTimeout(done, 10, error),
  });
  const fate = await fateOf(_(['row']).pipeTo(destination, { signal: controller.signal }));
  t.deepEqual([fate, destination.closed], [boom, true]);
});

edge('await using rejects when the clean-up of an unread stream throws', async (t) => {
  t.is(await fateOf(_().onDestroy(fail)[Symbol.asyncDispose]()), boom);
});

edge('a clean-up that throws when its reader has left gives a warning', (t, warnings) => {
  const input = _<number>().onDestroy(fail);
  input.latest().head().resume();
  input.end(1);
  t.regex(String(warnings), /boom/);
});

edge('an iterator that ends in the call that destroys its stream is not closed again', (t) => {
  let returns = 0;
  const iterator: Iterator<number> = {
    next: () => (stream.destroy(), { done: true, value: undefined }),
    return: () => (returns++, { done: true, value: undefined }),
  };
  const stream = _(iterator);
  stream.resume();
  t.is(returns, 0);
});

edge('a source that consume hands over to as it is destroyed is released', (t) => {
  const rest = objectPipe();
  const handing = _().consume((_error, _value, _push, next) => next(_(rest)));
  handing.resume().destroy();
  t.true(rest.destroyed);
});
