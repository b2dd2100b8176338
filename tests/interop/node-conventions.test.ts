// What programs expect of a stream because Node's streams, emitters and iterators do it.
import { errorMonitor, once } from 'node:events';
import { Readable, Writable } from 'node:stream';
import { _, boom, never, resource, turn } from '../support';
import { edge, endlessReadable, fateOf, objectPipe, slowCleanUp, until } from '../support/edges';

/** Not `once`, which would reject at an error. */
const closeOf = (readable: Readable) =>
  new Promise((resolve) => readable.on('error', () => {}).on('close', resolve));

const endings: Record<string, (rows: _.Stream<number>) => Readable> = {
  'it is destroyed': (rows) => {
    const readable = rows.toNodeStream({ objectMode: true });
    return readable.once('data', () => readable.destroy());
  },
  'an error comes': (rows) =>
    rows
      .map(() => {
        throw boom;
      })
      .toNodeStream()
      .resume(),
};

for (const [how, end] of Object.entries(endings)) {
  edge(`toNodeStream closes only after the source's clean-up when ${how}`, async (t) => {
    const { state, cleanUp } = slowCleanUp();
    const rows = _(async function* () {
      try {
        for (;;) yield 1;
      } finally {
        await cleanUp();
      }
    });
    await closeOf(end(rows));
    t.true(state.isDone);
  });
}

edge("toNodeStream closes only after the source's clean-up when it ends", async (t) => {
  const { state, cleanUp } = slowCleanUp();
  await closeOf(_(['a']).onDestroy(cleanUp).toNodeStream().resume());
  t.true(state.isDone);
});

edge('a generator that is stuck does not keep toNodeStream from closing', async (t) => {
  const readable = _(async function* () {
    yield 'first';
    await never();
  }).toNodeStream();
  await once(readable, 'data');
  await turn();
  await closeOf(readable.destroy());
  t.true(readable.closed);
});

edge('a clean-up that fails behind toNodeStream is a warning', async (t, warnings) => {
  const readable = _()
    .onDestroy(() => Promise.reject(boom))
    .toNodeStream();
  await once(readable.destroy(), 'close');
  t.regex(String(warnings), /boom/);
});

edge('an error thrown into yield* stays that error, and comes after the clean-up', async (t) => {
  const { state, cleanUp } = slowCleanUp();
  const rows = (async function* () {
    yield* _.range(0, Infinity).onDestroy(cleanUp);
  })();
  await rows.next();
  t.is(await fateOf(rows.throw(boom)), boom);
  t.true(state.isDone);
});

edge('an error thrown into a synchronous yield* stays that error, and closes the source', (t) => {
  const { stream, state } = resource();
  const rows = (function* () {
    yield* stream.toIterator();
  })();
  rows.next();
  t.throws(() => rows.throw(boom), { is: boom });
  t.true(state.isReleased);
});

edge('errorMonitor hears of an error first, and does not handle it', (t) => {
  const heard: unknown[] = [];
  const monitored = () => _.fromError(boom).on(errorMonitor, (error) => heard.push(['monitor', error]));
  monitored()
    .on('error', (error) => heard.push(['listener', error]))
    .each(() => {});
  t.throws(() => monitored().each(() => {}), { is: boom });
  t.deepEqual(heard, [
    ['monitor', boom],
    ['listener', boom],
    ['monitor', boom],
  ]);
});

edge('listenerCount counts only the listener that it is given', (t) => {
  const [counted, other] = [() => {}, () => {}];
  const stream = _().on('end', counted).once('end', counted).on('end', other);
  t.deepEqual(
    [counted, other, undefined].map((listener) => stream.listenerCount('end', listener)),
    [2, 1, 3],
  );
});

const readers: Record<string, (stream: _.Stream<string>) => Promise<unknown[]>> = {
  pipe: (stream) => stream.pipe(objectPipe()).toArray(),
  toArray: (stream) => stream.toArray(),
  'an operator': (stream) => stream.map(String).toArray(),
  'for await': (stream) => Readable.from(stream).toArray(),
  merge: (stream) => _([stream]).merge().toArray(),
};

for (const [name, read] of Object.entries(readers)) {
  edge(`${name} takes over after read(0), whether or not a value has come`, async (t) => {
    for (const source of [['a', 'b'], Readable.from(['a', 'b'])]) {
      const stream = _<string>(source).map(String);
      stream.read(0);
      t.deepEqual(await read(stream), ['a', 'b']);
    }
  });

  edge(`${name} gets the rest after read()`, async (t) => {
    const stream = _(['a', 'b', 'c']);
    t.is(stream.read(), 'a');
    t.deepEqual(await read(stream), ['b', 'c']);
  });
}

edge('a stream whose readable event is listened for takes no second reader', (t) => {
  t.throws(
    () =>
      _([1])
        .on('readable', () => {})
        .map(String),
    { code: 'STRATH_ALREADY_CONSUMED' },
  );
});

const holders: Record<string, (inner: Readable) => _.Stream<unknown>> = {
  'a source': (inner) => _(inner),
  'a stream in merge': (inner) => _([inner]).merge(),
  'a stream in flatMap': (inner) => _([1]).flatMap(() => inner),
  'a stream in parallel': (inner) => _([inner]).parallel(2),
  'a stream that waits in sequence': (inner) => _([_(), inner]).sequence(),
};

for (const [name, hold] of Object.entries(holders)) {
  edge(`${name} may emit an error after Strath has closed it`, async (t) => {
    const inner = endlessReadable();
    const stream = hold(inner).resume();
    await turn().then(turn);
    stream.destroy();
    t.true(await until(() => inner.closed));
    await turn();
    t.notThrows(() => inner.emit('error', boom));
  });
}

edge('a destination may emit an error after Strath has closed it', async (t) => {
  const writable = new Writable();
  t.is(await fateOf(_.fromError(boom).pipeTo(writable)), boom);
  await turn();
  t.true(writable.closed);
  t.notThrows(() => writable.emit('error', boom));
});
