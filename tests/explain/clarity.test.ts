import { inspect } from 'node:util';
import test from 'ava';
import { _, never, range, record, useClock } from '../support';

const lastLine = (stream: _.Stream<unknown>) => stream.explain().split('\n').at(-1) ?? '';

test("an idle source is blamed, and not takeUntil's signal", (t) => {
  const job = _().named('queue').takeUntil(new AbortController().signal);
  record(job);
  t.is(lastLine(job), 'waiting for writable "queue" to be written to or ended');
});

test("of like stages, the stuck one is told by its number and its callback's name", (t) => {
  const save = () => never();
  const job = _([1])
    .mapAsync((n) => n)
    .mapAsync(save)
    .mapAsync((n) => n);
  record(job);
  t.regex(lastLine(job), /^waiting for mapAsync\(save\) #2 to finish/);
});

test.serial('the call that finished ones wait for is named, with its age', (t) => {
  const clock = useClock(t);
  const job = _(range(20)).mapAsync((n) => (n === 0 ? never() : n), { concurrency: 8 });
  record(job);
  clock.tick(250);
  t.regex(lastLine(job), /finish item 1, which has taken 250 ms or more .*: 7\)$/);
});

test.serial('a time-out names its stage, and counts items from 1 as the formats do', (t) => {
  const clock = useClock(t);
  const save = () => never();
  const items = [
    _([1]).mapAsync(save, { timeout: 5 }),
    _([1]).mapAsync(save, { timeout: 5 }).named('orders'),
    _([1]).mapAsync(() => never(), { timeout: 5 }),
    _([1]).reduceAsync(0, save, { timeout: 5 }),
  ].map(record);
  clock.tick(5);
  t.deepEqual(
    items.map(([error]) => (error as Error).message.split(' took')[0]),
    ['mapAsync(save): item 1', 'mapAsync "orders": item 1', 'mapAsync: item 1', 'reduceAsync(save): item 1'],
  );
});

test('like branches are folded, and the one that differs is not', (t) => {
  const source = _<number>();
  for (const _each of range(300))
    source
      .fork()
      .map(String)
      .toArray(() => {});
  source.fork().named('idle');
  t.deepEqual(source.explain().replace(/ +/g, ' ').split('\n').slice(0, -1).sort(), [
    '#0 writable paused',
    '#1 ↳ fork "idle" unread',
    '#2 #0 ↳ fork ×300 flowing',
    '#3 ↳ map ×300 flowing',
    '#4 ↳ toArray ×300 flowing',
  ]);
  t.true(source.explain({ format: 'mermaid' }).split('\n').length < 12);
  t.is(source.explain({ format: 'json' }).stages.length, 902);
});

test('like sources of a join are folded, and a few are not', (t) => {
  const linesFor = (count: number) => {
    const merged = _(range(count).map(() => _().map(String))).merge();
    record(merged);
    return merged.explain().split('\n').length;
  };
  t.is(linesFor(50), linesFor(1));
  t.is(linesFor(3), linesFor(1) + 4);
});

test('console.log shows the chain on one line', (t) => {
  const stream = _([1]).named('ids').map(String).filter(Boolean);
  t.is(inspect(stream), 'Stream { array "ids" → map → filter, paused }');
  t.regex(
    inspect(range(50).reduce((chain) => chain.map(Number), _([1]))),
    /^Stream \{ …( → map){8}, paused \}$/,
  );
  t.is(inspect(_().destroy()), 'Stream { writable, ended }');
});
