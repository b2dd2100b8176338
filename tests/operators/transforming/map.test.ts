import test from 'ava';
import { _, boom, record } from '../../support';
import { failure, refusing, testCases } from '../../support/cases';

const double = (n: number) => n * 2;
const isEven = (n: number) => n % 2 === 0;
const notObject = (value: unknown) =>
  failure('EXPECTED_OBJECT', `Expected Object, got ${typeof value}`, { value });
const ash = { name: 'ash', height: 30, evergreen: false };
const fir = { name: 'fir', height: 60, evergreen: true };
const yew = { name: 'yew', height: 20, evergreen: true };
const heir: unknown = Object.create({ name: 'inherited' });
const hostile: unknown = JSON.parse('{"__proto__":{"admin":true}}');

testCases({
  'map transforms values and passes errors': [
    ['map', double],
    [1, boom, 2],
    [2, boom, 4],
  ],
  'map turns a throw into an error and goes on': [
    ['map', refusing(1, boom, double)],
    [1, 2],
    [boom, 4],
  ],
  'map gives its callback the value alone': [
    ['map', parseInt],
    ['10', '10', '10'],
    [10, 10, 10],
  ],
  'map ends at a result of nil': [['map', (n: number) => (n > 1 ? _.nil : n)], [1, 2, 0], [1]],
  'map takes a constant': [
    ['map', 'x'],
    [1, 2],
    ['x', 'x'],
  ],
  'map carries null and undefined': [
    ['map', (value: unknown) => value],
    [null, undefined],
    [null, undefined],
  ],
  'doto ignores what its callback gives': [
    ['doto', () => _.nil],
    [1, 2],
    [1, 2],
  ],
  'tap puts a throw in place of the value': [
    ['tap', refusing(1, boom, double)],
    [1, 2],
    [boom, 2],
  ],
  'invoke calls a method with arguments': [
    ['invoke', 'padStart', [2, '0']],
    ['1', '22'],
    ['01', '22'],
  ],
  'invoke turns a throw into an error': [
    ['invoke', 'run', []],
    [{ run: refusing(undefined, boom, () => 1) }],
    [boom],
  ],

  'pluck gives a property, or undefined': [
    ['pluck', 'name'],
    [ash, heir, {}],
    ['ash', 'inherited', undefined],
  ],
  'pluck indexes arrays': [['pluck', 1], [['a', 'b']], ['b']],
  'pluck refuses what is no object': [
    ['pluck', 'length'],
    ['abc', null, []],
    [notObject('abc'), notObject(null), 0],
  ],
  'pick copies the keys that are there, undefined or inherited': [
    ['pick', ['name', 'age']],
    [ash, heir, { age: undefined }, 7],
    [{ name: 'ash' }, { name: 'inherited' }, { age: undefined }, notObject(7)],
  ],
  'pick treats __proto__ as data': [
    ['pick', ['__proto__']],
    [hostile, {}],
    [hostile, {}],
  ],
  'pickBy tests keys and values': [
    ['pickBy', (key: string, value: unknown) => key === 'name' || value === true],
    [ash, fir, heir, 7],
    [{ name: 'ash' }, { name: 'fir', evergreen: true }, { name: 'inherited' }, notObject(7)],
  ],
  'pickBy sees hidden properties': [['pickBy', (key: string) => key === 'length'], [[5, 6]], [{ length: 2 }]],
  'pickBy treats __proto__ as data': [
    ['pickBy', (key: string) => key === '__proto__'],
    [hostile, {}],
    [hostile, {}],
  ],

  'filter keeps what passes': [
    ['filter', isEven],
    [1, 2, boom, 3, 4],
    [2, boom, 4],
  ],
  'filter turns a throw into an error and goes on': [
    ['filter', refusing(2, boom, isEven)],
    [2, 4],
    [boom, 4],
  ],
  'reject drops what passes': [
    ['reject', refusing(5, boom, isEven)],
    [1, 2, 5, 3],
    [1, boom, 3],
  ],
  'compact drops every falsy value': [
    ['compact'],
    [0, 1, '', null, undefined, NaN, false, [], '0'],
    [1, [], '0'],
  ],
  'where wants every property': [['where', { evergreen: true, height: 20 }], [ash, fir, yew], [yew]],
  'where compares strictly': [['where', { height: '30' }], [ash], []],
  'where with no properties keeps all': [
    ['where', {}],
    [ash, 1],
    [ash, 1],
  ],
  'find gives the first match and the errors before it': [
    ['find', isEven],
    [1, boom, 2, boom, 4],
    [boom, 2],
  ],
  'find gives nothing without a match': [['find', isEven], [1], []],
  'findWhere gives the first match': [['findWhere', { evergreen: true }], [ash, fir, yew], [fir]],
  'uniq compares with ===': [
    ['uniq'],
    [1, '1', 1, NaN, NaN, 0, -0, ash, { ...ash }, ash],
    [1, '1', NaN, NaN, 0, ash, ash],
  ],
  'uniqBy compares with each value kept': [
    ['uniqBy', (a: number, b: number) => a % 3 === b % 3],
    [1, 2, 4, 3, 5],
    [1, 2, 3],
  ],
  'uniqBy forgets a value whose comparison threw': [
    ['uniqBy', (value: number, earlier: number) => refusing(2, boom, Number)(value) === earlier],
    [1, 2, 3, 1],
    [1, boom, 3],
  ],

  'slice counts values and not errors': [
    ['slice', 1, 3],
    [boom, 0, 1, boom, 2, boom, 3],
    [boom, 1, boom, 2],
  ],
  'slice takes a negative start for 0': [
    ['slice', -2, 2],
    [0, 1, 2],
    [0, 1],
  ],
  'slice ignores a bound that is no number': [
    ['slice', '1', '2'],
    [0, 1, 2],
    [0, 1, 2],
  ],
  'slice of an empty range gives nothing': [['slice', 2, 1], [boom, 0, 1, 2], []],
  'take gives the first values': [
    ['take', 2],
    [1, 2, 3],
    [1, 2],
  ],
  'take gives all of a short stream': [['take', 5], [1], [1]],
  'take of a negative count gives nothing': [['take', -1], [1], []],
  'drop skips values and not errors': [
    ['drop', 2],
    [1, boom, 2, 3],
    [boom, 3],
  ],
  'drop of a negative count skips nothing': [['drop', -1], [1], [1]],
  'head gives the first value': [['head'], [boom, 1, 2], [boom, 1]],
  'head of nothing is nothing': [['head'], [], []],
  'intersperse separates values and not errors': [
    ['intersperse', '-'],
    [boom, 1, boom, 2],
    [boom, 1, boom, '-', 2],
  ],
  'intersperse leaves one value alone': [['intersperse', '-'], [1], [1]],
});

test('a chain does nothing until it is read, and then no more than is wanted', (t) => {
  const seen: number[] = [];
  const chain = _([1, 2, 3, 4, 5])
    .tap((n) => seen.push(n))
    .filter(isEven)
    .take(1);
  t.deepEqual(seen, []);
  t.deepEqual(record(chain), [2, _.nil]);
  t.deepEqual(seen, [1, 2]);
});

test('take(0) never starts its source, which stays readable', (t) => {
  const source = _([1, 2]);
  t.deepEqual(record(source.take(0)), [_.nil]);
  t.deepEqual(record(source), [1, 2, _.nil]);
});

test('a slice of everything is the stream itself', (t) => {
  const source = _([1]);
  t.is(source.slice(), source);
  t.is(source.take(Infinity), source);
});

test('a callback that is no function gives an error for each value', (t) => {
  const items = record(_([1, 2]).filter('odd' as never));
  t.deepEqual(
    items.map((item) => item instanceof TypeError),
    [true, true, false],
  );
});

test('a falsy throw is wrapped, so that handlers see an error', (t) => {
  const [error] = record(
    _([1]).map(() => {
      throw 0;
    }),
  );
  t.like(error, { code: 'STRATH_FALSY_ERROR', cause: 0 });
});

test("a consumer's exception is not taken for the callback's", (t) => {
  const handled: unknown[] = [];
  const chain = _([1])
    .map(double)
    .filter(isEven)
    .errors((error) => handled.push(error));
  t.throws(() => chain.each(refusing(2, boom, double)), { is: boom });
  t.deepEqual(handled, []);
});

test('nfcall makes a lazy stream of each function', (t) => {
  const calls: string[] = [];
  const task =
    (name: string, error?: Error) => (n: number, callback: (error: unknown, result: string) => void) => {
      calls.push(name);
      callback(error, `${name}${n}`);
    };
  const streams = _.nfcall([7], [task('a'), task('b', boom), task('c')]).toArraySync();
  t.deepEqual(calls, []);
  t.deepEqual(record(_(streams).series()), ['a7', boom, 'c7', _.nil]);
});
