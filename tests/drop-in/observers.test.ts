// When an observer, or a listener, hears of what another reader takes.
import { Readable } from 'node:stream';
import test from 'ava';
import { _, boom, range, record, resource, turn } from '../support';
import { highland, type Library } from '../support/highland';
import { read, testOnBoth } from './support';

/** Ways to give 'a' and 'b'. Most show their end only when they are asked for more. */
const letters: Record<string, (_: Library) => _.Stream<string>> = {
  'an array': (_) => _(['a', 'b']),
  'a filter': (_) => _(['a', 'b', '']).filter(Boolean),
  'a Node stream': (_) => _<string>(Readable.from(['a', 'b'])),
  'a slow generator': (_) => {
    const left = ['a', 'b'];
    return _<string>((push, next) => {
      setImmediate(() => {
        const letter = left.shift();
        push(null, letter ?? _.nil);
        if (letter !== undefined) next();
      });
    });
  },
};

/** What is heard, in order, when the observed stream of 1 and 2 is read through `build`. */
function heard(_: Library, build: (numbers: _.Stream<number>) => _.Stream<unknown>): string {
  const [numbers, log] = [_([1, 2]), [] as string[]];
  numbers
    .observe()
    .each((n) => log.push(`saw-${n}`))
    .done(() => log.push('saw-end'));
  build(numbers)
    .each(() => log.push('result'))
    .done(() => log.push('end'));
  return log.join(' ');
}

for (const [kind, make] of Object.entries(letters)) {
  testOnBoth(`an observer of zip's second side ends with it, over ${kind}`, async (t, _) => {
    const names = make(_);
    const [seen, rows] = await Promise.all([read(names.observe()), read(_([1, 2]).zip(names))]);
    t.deepEqual(seen, ['a', 'b']);
    t.is(rows.length, 2);
  });
}

testOnBoth('so does one of a stream that the side is made from', async (t, _) => {
  const names = _(['a', 'b']);
  const seen = read(names.observe());
  const side = names.flatMap((name) => [name]).on('error', () => t.fail());
  await read(_([1, 2]).zipAll<unknown>([[3, 4], side]));
  t.deepEqual(await seen, ['a', 'b']);
});

testOnBoth("zip's second side emits its end", (t, _) => {
  let ends = 0;
  const names = _(['a', 'b']).on('end', () => ends++);
  _([1, 2])
    .zip(names)
    .each(() => {});
  t.is(ends, 1);
});

testOnBoth(
  "an observer of zip's second side hears of a value after its row, and of the end first",
  (t, _) => {
    t.is(
      heard(_, (numbers) => _(['a', 'b']).zip(numbers)),
      'result saw-1 result saw-2 saw-end end',
    );
  },
);

for (const length of [2, 20_000]) {
  test(`what zip reads to find the end of an observed side is kept, after ${length} rows`, (t) => {
    const side = _(range(length + 2));
    const seen = record(side.observe());
    t.is(_(range(length)).zip(side).toArraySync().length, length);
    t.is(seen.length, length + 1);
    t.deepEqual(record(side), [length, length + 1, _.nil]);
    t.deepEqual(seen, [...range(length + 2), _.nil]);
  });
}

test('an error that zip reads in that way is kept too', (t) => {
  const side = _(['a']).concat(_.fromError(boom));
  side.observe().errors(String).resume();
  t.deepEqual(record(_([1]).zip(side)), [[1, 'a'], _.nil]);
  t.throws(() => side.toArraySync(), { is: boom });
});

test('an observed side that is longer is still released', async (t) => {
  const { stream, state } = resource();
  const seen = read(stream.observe());
  await read(_(['a']).zip(stream));
  await turn();
  t.true(state.isReleased);
  t.deepEqual(await seen, [0, 1]);
});

test('an observer hears of a value after the results of its inner stream, where Highland tells it first', (t) => {
  const orders = (library: Library) => [
    heard(library, (numbers) => numbers.flatMap((n) => library([n]))),
    heard(library, (numbers) => numbers.map((n) => [n]).flatten()),
  ];
  for (const order of orders(highland)) t.regex(order, /^saw-1 result saw-2 result /);
  for (const order of orders(_)) t.regex(order, /^result saw-1 result saw-2 /);
});
