import test from 'ava';
import { _, boom, range, record, streamOf, turn } from '../../support';
import { refusing } from '../../support/cases';

test('every fork gets every item, once all of them are read', (t) => {
  const source = streamOf(1, boom, 2);
  const [first, second] = [source.fork(), _.fork(source)];
  const items = record(first);
  t.deepEqual(items, []);
  t.deepEqual(record(second), [1, boom, 2, _.nil]);
  t.deepEqual(items, [1, boom, 2, _.nil]);
});

test('forks go at the pace of the slowest', (t) => {
  const source = _([1, 2, 3]);
  const slow = source.fork();
  const items = record(source.fork());
  slow.pull(() => {});
  t.deepEqual(items, [1]);
  slow.pull(() => {});
  t.deepEqual(items, [1, 2]);
});

test('a fork made later gets what comes later', (t) => {
  const source = _<number>();
  const early = record(source.fork());
  source.write(1);
  const late = record(source.fork());
  source.end(2);
  t.deepEqual([early, late, record(source.fork())], [[1, 2, _.nil], [2, _.nil], [_.nil]]);
});

test('a stream with a reader can be forked, and the two share back-pressure', (t) => {
  const source = _([1, 2]);
  const direct = source.map(String);
  const forked = record(source.fork());
  t.deepEqual(forked, []);
  t.deepEqual(
    [record(direct), forked],
    [
      ['1', '2', _.nil],
      [1, 2, _.nil],
    ],
  );
});

test('a stream with a reader or a fork takes no other reader', (t) => {
  for (const use of [_.map(String), _.fork]) {
    const source = _([1]);
    use(source);
    t.throws(() => source.map(String), {
      code: 'STRATH_ALREADY_CONSUMED',
      message: /fork\(\) or observe\(\)/,
    });
  }
});

test('a fork that is destroyed stops holding the others back at once', (t) => {
  const source = _([1, 2]);
  const idle = source.fork();
  const items = record(source.fork());
  idle.destroy();
  t.deepEqual(items, [1, 2, _.nil]);
});

test('a fork that finishes early stops holding the others back a turn later', async (t) => {
  const source = _([1, 2, 3]);
  const head = source.fork().take(1);
  const items = record(source.fork());
  record(head);
  t.deepEqual(items, [1]);
  await turn();
  t.deepEqual(items, [1, 2, 3, _.nil]);
});

test('a direct reader that finishes early stops holding the forks back at once', (t) => {
  const source = _([1, 2, 3]);
  const head = source.take(1);
  const items = record(source.fork());
  record(head);
  t.deepEqual(items, [1, 2, 3, _.nil]);
});

test('a source with nothing to close outlives its last fork', (t) => {
  const source = _([1, 2]).map((n) => -n);
  source.fork().destroy();
  t.deepEqual(record(source.fork()), [-1, -2, _.nil]);
});

test('a fork that is ended by hand leaves the others', async (t) => {
  const source = _<number>();
  const [first, second] = [source.fork(), source.fork()];
  const items = [record(first), record(second)];
  first.end();
  source.write(1);
  second.end();
  source.write(2);
  await turn();
  t.deepEqual(items, [[_.nil], [1, _.nil]]);
  t.deepEqual(record(source), [2]);
});

test("one fork's exception does not cost the others their item", (t) => {
  const source = _<number>();
  source.fork().each(refusing(1, boom, Number));
  const items = record(source.fork());
  t.throws(() => source.write(1), { is: boom });
  t.deepEqual(items, [1]);
});

test('forks of forks fit on the stack', (t) => {
  const deepest = range(5000).reduce((stream) => stream.fork(), _([1, 2]));
  t.deepEqual(record(deepest), [1, 2, _.nil]);
});

test('an observer neither starts its source nor holds it back', (t) => {
  const source = streamOf(1, boom, 2);
  const eager = record(source.observe());
  const idle = _.observe(source);
  t.deepEqual(eager, []);
  const items = record(source);
  t.deepEqual(items, [1, boom, 2, _.nil]);
  t.deepEqual([eager, record(idle)], [items, items]);
});

test('an observer sees only what is read', (t) => {
  const source = _([1, 2, 3]);
  const seen = record(source.observe());
  record(source.take(2));
  t.deepEqual(seen, [1, 2]);
});

test('destroying an observer leaves its source, and destroying the source ends the rest', (t) => {
  const source = _<number>();
  const observer = source.observe();
  const items = [record(observer), record(source.observe()), record(source.fork())];
  observer.destroy();
  source.write(1);
  source.destroy();
  t.deepEqual(items, [[_.nil], [1, _.nil], [1, _.nil]]);
});

test('destroying the end of a chain ends the observers along it', (t) => {
  const source = _<number>();
  const seen = record(source.observe());
  source.map(String).destroy();
  t.deepEqual(seen, [_.nil]);
});

test('an observer of a stream that is over ends at once', (t) => {
  const source = _([1]);
  record(source);
  t.deepEqual(record(source.observe()), [_.nil]);
});
