// A result that comes after its reader has gone is released, but only if the next stage would have opened it.
import type { PassThrough, Readable } from 'node:stream';
import { _, boom, installClock, never, range, turn } from '../support';
import { edge, endlessReadable, gate, objectPipe, until } from '../support/edges';

/** Three sources from `mapAsync`: the first at once, and the others when `rest` is opened. */
function openedLate() {
  const [files, rest] = [range(3).map(endlessReadable), gate()];
  const opened = _(range(3)).mapAsync(
    async (index) => {
      await (index === 0 ? turn() : rest.promise);
      return files[index] as Readable;
    },
    { concurrency: 3 },
  );
  return { files, rest, opened };
}

edge('sources that mapAsync gives after an early finish are destroyed', async (t) => {
  const { files, rest, opened } = openedLate();
  t.deepEqual(await opened.sequence().head().toArray(), [0]);
  await turn().then(turn);
  rest.open();
  t.true(await until(() => files.every((file) => file.destroyed)));
});

edge(
  'late results that no stage would have opened, such as pooled connections, are left alone',
  async (t) => {
    const { files, rest, opened } = openedLate();
    t.is(await opened.head().toPromise(), files[0]);
    await turn().then(turn);
    rest.open();
    await turn().then(turn);
    t.false(files.some((file) => file.destroyed));
  },
);

edge('a source that mapAsync gives after its time-out is destroyed', async (t) => {
  const [file, late] = [endlessReadable(), gate<Readable>()];
  const rows = _.of('name')
    .mapAsync(() => late.promise, { timeout: 1 })
    .sequence();
  await t.throwsAsync(rows.toArray(), { name: 'TimeoutError' });
  late.open(file);
  t.true(await until(() => file.destroyed));
});

edge('a web stream that a promise gives after destroy is cancelled', async (t) => {
  const reasons: unknown[] = [];
  const late = gate<ReadableStream>();
  const chunks = _(late.promise).sequence();
  chunks.resume();
  chunks.destroy();
  late.open(new ReadableStream({ cancel: (reason) => void reasons.push(reason) }));
  t.true(await until(() => reasons.length === 1));
});

/** Chains that hold nothing open when their reader leaves, and that then open what `late` gives. */
const openingLate: Record<string, (late: Promise<Readable>) => _.Stream<unknown>> = {
  merge: (late) => _(late).merge(),
  'a generator that hands over': (late) => _((_push, next) => void late.then((file) => next(_(file)))),
  'a task behind merge': (late) => _([_(late).tapAsync(never).sequence()]).merge(),
  'parallel, whose opener has been released': (late) =>
    _([Promise.resolve(objectPipe()), late])
      .parallel(2)
      .sequence(),
};

for (const [name, build] of Object.entries(openingLate)) {
  edge(`a source that comes after an early finish is destroyed: ${name}`, async (t) => {
    const [file, late, stop] = [objectPipe(), gate<Readable>(), turn().then(turn).then(turn)];
    await build(late.promise).takeUntil(stop).done();
    await turn().then(turn);
    late.open(file);
    t.true(await until(() => file.destroyed));
  });
}

edge('a timer that is started after an early finish is cleared', (t) => {
  const [input, clock] = [_<number>(), installClock()];
  _([input.debounce(1000)])
    .merge()
    .takeUntil(_.interval(1))
    .resume();
  clock.tick(5);
  input.write(1);
  clock.tick(5);
  const left = clock.countTimers();
  clock.uninstall();
  t.is(left, 0);
});

edge('a stream that is written to, and that comes after a cancellation, tells its writer', async (t) => {
  const [input, late] = [_<number>(), gate<_.Stream<number>>()];
  _(late.promise).sequence().resume().destroy();
  const written = input.writeAsync(1);
  late.open(input);
  await t.throwsAsync(written, { code: 'STRATH_PREMATURE_CLOSE' });
});

const readers: Record<string, (sources: _.Stream<PassThrough>) => _.Stream<unknown>> = {
  sequence: (sources) => sources.sequence(),
  flatMap: (sources) => sources.flatMap((source) => source),
};

for (const [name, read] of Object.entries(readers)) {
  edge(`a source that comes too late for ${name} may have failed already`, async (t) => {
    const { promise, open } = gate();
    const late = objectPipe();
    const opening = _([1]).mapAsync(() => promise.then(() => late.destroy(boom)));
    read(opening).resume().destroy();
    open();
    await turn();
    t.true(late.closed);
  });
}
