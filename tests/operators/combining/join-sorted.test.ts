import { format } from 'node:util';
import test from 'ava';
import fc from 'fast-check';
import { _, boom, coded, fail, installClock, record, resource, streamOf, turn } from '../../support';
import { delays, paced, recordSlowly, seeded } from '../../support/properties';

const itself = <T>(value: T) => value;
const key = (word: string) => word.charAt(0);

/** A join's rows as text, with a dash for a missing side, and the codes of its errors. */
const shown = (rows: _.Stream<[unknown, unknown]>) =>
  coded(record(rows.map((row) => row.map((side) => format('%s', side ?? '-')).join(' ')))).slice(0, -1);

function* cutShort<T>(...values: T[]) {
  yield* values;
  throw boom;
}

test('each type of join gives every matching pair, and its own unmatched rows', (t) => {
  const join = (type?: 'left' | 'right' | 'outer') =>
    shown(_(['a1', 'b1', 'b2']).joinSorted(['b3', 'b4', 'c1'], { key, type }));
  const pairs = ['b1 b3', 'b1 b4', 'b2 b3', 'b2 b4'];
  t.deepEqual(join(), pairs);
  t.deepEqual(join('left'), ['a1 -', ...pairs]);
  t.deepEqual(join('right'), [...pairs, '- c1']);
  t.deepEqual(join('outer'), ['a1 -', ...pairs, '- c1']);
});

test('keys may be names, Dates, or anything that compare orders', (t) => {
  const [left, right] = [{ at: new Date(5) }, { on: new Date(5) }];
  t.deepEqual(_.joinSorted([right], { key: 'at', otherKey: 'on' }, [left]).toArraySync(), [[left, right]]);
  t.deepEqual(shown(_([3, 2, 1]).joinSorted([3, 1], { key: (n) => ({ n }), compare: (a, b) => b.n - a.n })), [
    '3 3',
    '1 1',
  ]);
});

test('a row out of order ends the join, even after the other side has ended', (t) => {
  t.deepEqual(shown(_([1, 3, 2, 4]).joinSorted([1, 2, 3, 4], { key: itself })), ['1 1', '3 3', 'NOT_SORTED']);
  t.deepEqual(shown(_([1]).joinSorted([2, 3, 1], { key: itself })), ['NOT_SORTED']);
  const [error] = record(_([new Date(1), new Date(0)]).joinSorted([] as Date[], { key: itself }));
  t.like(error, { value: new Date(0) });
  t.regex((error as Error).message, /left source is not sorted: key "1970.*000Z" came after "1970.*001Z"/);
});

test('errors pass from both sides, and a key that < cannot order matches nothing', (t) => {
  t.deepEqual(shown(streamOf(1, boom, 2).joinSorted(streamOf(boom, 1, 2), { key: itself })), [
    boom,
    '1 1',
    boom,
    '2 2',
  ]);
  for (const bad of [undefined, null, NaN, {}, [0], new Date(NaN)])
    t.deepEqual(shown(_<unknown>([bad, 0]).joinSorted([0, bad], { key: itself })), [
      'BAD_ITEM',
      '0 0',
      'BAD_ITEM',
    ]);
  t.deepEqual(shown(_([1, 2]).joinSorted([2], { key: (n) => (n === 1 ? fail() : n) })), [boom, '2 2']);
});

test('keys that cannot be compared end the join', (t) => {
  t.deepEqual(shown(_<unknown>(['a']).joinSorted([1], { key: itself, type: 'outer' })), ['BAD_ITEM']);
  t.deepEqual(shown(_([1, 2]).joinSorted([1], { key: itself, compare: fail })), [boom]);
  t.deepEqual(shown(_([1, 2]).joinSorted([], { key: itself, compare: (() => true) as never })), ['BAD_ITEM']);
});

test('a side that is cut short yields no row that looks unmatched, and the other is released', async (t) => {
  const [left, right] = [resource(), resource()];
  const options = { key: Number, type: 'outer' } as const;
  t.deepEqual(shown(left.stream.joinSorted(cutShort(1), options)), ['0 -', '1 1', boom]);
  t.deepEqual(shown(_(cutShort(1)).joinSorted(right.stream, options)), ['- 0', '1 1', boom]);
  await turn();
  t.deepEqual([left.state.isReleased, right.state.isReleased], [true, true]);
});

test('it reads on demand, and both sides are released when its reader stops', async (t) => {
  const [left, right] = [resource(), resource()];
  const rows = left.stream.joinSorted(right.stream, { key: Number });
  t.is(left.state.reads + right.state.reads, 0);
  t.is((await rows.take(3).toArray()).length, 3);
  await turn();
  for (const { state } of [left, right]) t.deepEqual(state, { reads: 3, isReleased: true });
});

test('explain names the side that the join waits for', (t) => {
  const rows = _([1]).joinSorted(_<number>().named('prices'), { key: Number });
  record(rows);
  t.regex(rows.explain(), /waiting for .*"prices" to be written to/);
});

test('wrong arguments throw at the call, and leave both sources unread', (t) => {
  const [left, right] = [_([1]), _([1])];
  const wrong = [undefined, {}, { key, otherKey: null }, { key, type: 'cross' }, { key, compare: 1 }];
  for (const options of wrong)
    t.throws(() => left.joinSorted(right, options as never), { code: 'STRATH_INVALID_ARGUMENT' });
  t.throws(() => left.joinSorted(5 as never, { key: Number }), { code: 'STRATH_INVALID_ARGUMENT' });
  t.deepEqual(shown(left.joinSorted(right, { key: Number })), ['1 1']);
});

test.serial('at any pace, the rows are those of two nested loops', (t) => {
  const sides = fc
    .array(fc.tuple(fc.nat(6), delays))
    .map((rows) => rows.sort(([a], [b]) => a - b).map(([id, delay], index) => ({ id, delay, index })));
  const types = fc.constantFrom('inner', 'left', 'right', 'outer');
  const property = fc.property(
    sides,
    sides,
    types,
    delays,
    fc.boolean(),
    (left, right, type, readerDelay, isPaced) => {
      const clock = installClock();
      const open = (rows: typeof left) =>
        isPaced ? paced(rows.map((row) => [row, row.delay])).stream : _(rows);
      const items = recordSlowly(open(left).joinSorted(open(right), { key: 'id', type }), readerDelay);
      clock.runAll();
      clock.uninstall();
      const expected = [0, 1, 2, 3, 4, 5, 6].flatMap((id): unknown[] => {
        const [lefts = [], rights = []] = [left, right].map((rows) => rows.filter((row) => row.id === id));
        if (rights.length === 0 && ['left', 'outer'].includes(type))
          return lefts.map((row) => [row, undefined]);
        if (lefts.length === 0 && ['right', 'outer'].includes(type))
          return rights.map((row) => [undefined, row]);
        return lefts.flatMap((row) => rights.map((match) => [row, match]));
      });
      t.deepEqual(items, [...expected, _.nil]);
    },
  );
  fc.assert(property, seeded(400));
});

test('the error for a row with no key says which side the row came from', async (t) => {
  const rows = _([{ id: 1 }]).joinSorted<{ id: number }, { id?: number }, 'id'>([{}], { key: 'id' });
  await t.throwsAsync(rows.toArray(), { message: /key of a right row, got undefined/ });
});
