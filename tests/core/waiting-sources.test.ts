// A source that waits for its turn is already the stream's: its failure is kept for later, and it is released.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { _, boom, itemsOf, range, turn } from '../support';
import { edge, endlessReadable, objectPipe, rejectSoon, until } from '../support/edges';

type Inner = _.Inner<unknown>;

/** Comes well after the failures below, which take one turn. */
const slowFirst = () => turn().then(() => sleep(10, 'first'));

function failingReadable() {
  const source = objectPipe();
  setImmediate(() => source.destroy(boom));
  return source;
}

const waits: Record<string, () => _.Stream<unknown>> = {
  'a promise in a Set, for sequence': () => _(new Set([slowFirst(), rejectSoon()])).sequence(),
  'a promise in an array, for mapAsync': () => _([slowFirst(), rejectSoon()]).mapAsync((promise) => promise),
  'a Node stream that was written, for sequence'() {
    const sources = _<Inner>();
    const joined = sources.sequence();
    queueMicrotask(() => {
      sources.write(slowFirst());
      sources.end(failingReadable());
    });
    return joined;
  },
  'a Node stream in the list given to concat, for parallel': () =>
    _<Inner>([slowFirst()]).concat([failingReadable()]).parallel(1),
};

for (const [title, build] of Object.entries(waits)) {
  edge(`what fails while it waits gives its error in its turn: ${title}`, async (t) => {
    t.deepEqual(await itemsOf(build()), ['first', boom]);
  });
}

edge('an early finish releases the sources that wait in parallel', async (t) => {
  const files = range(3).map(endlessReadable);
  const opened = _(files.entries())
    .map(([index, file]) => (index === 0 ? slowFirst() : turn()).then(() => file))
    .parallel(3);
  t.deepEqual(await opened.sequence().head().toArray(), [0]);
  t.true(await until(() => files.every((file) => file.destroyed)));
});

edge('the output of a child that exits while it waits for its turn is kept', async (t) => {
  const child = spawn(process.execPath, ['--print', '"body"'], { stdio: ['ignore', 'pipe', 'ignore'] });
  const header = once(child, 'exit').then(() => sleep(20, 'header\n'));
  t.is(await _<Inner>([header, child.stdout]).sequence().join('').toPromise(), 'header\nbody\n');
});

edge('a Node stream may fail just after a promise has given it', async (t) => {
  const opening = turn().then(() => objectPipe().destroy(boom));
  t.deepEqual(await itemsOf(_(opening).sequence()), [boom]);
});

edge('a promise that was written before merge came is kept from crashing the process', async (t) => {
  const inners = _<Inner>();
  inners.write(rejectSoon());
  const merged = inners.end().merge();
  await slowFirst();
  t.deepEqual(await itemsOf(merged), [boom]);
});

edge('a source that comes after nil in an array is released', async (t) => {
  const waiting = endlessReadable();
  t.deepEqual(
    await _<Inner>([_([1]), _.nil, waiting])
      .sequence()
      .toArray(),
    [1],
  );
  t.true(await until(() => waiting.destroyed));
});
