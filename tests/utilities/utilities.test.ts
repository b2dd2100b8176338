import test from 'ava';
import { _ } from '../support';

const list = (a: number, b: number, c: number) => [a, b, c];

test('curry and ncurry wait for their arguments, and drop any beyond', (t) => {
  t.deepEqual(
    [_.curry(list)(1)(2, 3), _.curry(list, 1, 2, 3)],
    [
      [1, 2, 3],
      [1, 2, 3],
    ],
  );
  t.deepEqual(
    Reflect.apply(
      _.ncurry(2, (...all: number[]) => all, 1),
      undefined,
      [2, 3],
    ),
    [1, 2],
  );
});

test('partial, flip, seq and compose', (t) => {
  const subtract = (a: number, b: number) => a - b;
  t.deepEqual(_.partial(list, 1)(2, 3), [1, 2, 3]);
  t.deepEqual([_.flip(subtract)(1)(5), _.flip(subtract, 1, 5)], [4, 4]);
  t.deepEqual(
    [_.seq(subtract, String)(3, 1), _.compose(String, subtract)(3, 1), _.seq()()],
    ['2', '2', null],
  );
});

test('get, set and extend are curried, and treat __proto__ as data', (t) => {
  const target = _.extend(JSON.parse('{"__proto__":{"a":1}}') as object)({});
  t.deepEqual([Object.keys(target), Object.keys(_.set('__proto__')({})({}))], [['__proto__'], ['__proto__']]);
  t.deepEqual(
    [_.get('a')({ a: 1 }), _.set('a', 2, {}), _.extend({ b: 1 }, { a: 1 })],
    [1, { a: 2 }, { a: 1, b: 1 }],
  );
});

test('add, not and the tests of type', (t) => {
  t.deepEqual([_.add(1)(2), _.add('a', 'b'), _.not(0)], [3, 'ab', true]);
  const values = [[], list, {}, '', undefined, null, _.nil];
  const passing = [_.isArray, _.isFunction, _.isObject, _.isString, _.isUndefined, _.isNil].map((is) =>
    values.filter(is),
  );
  t.deepEqual(passing, [[[]], [list], [[], {}, _.nil], [''], [undefined], [_.nil]]);
});

test.serial('log prints its arguments', (t) => {
  const { log } = console;
  t.teardown(() => void (console.log = log));
  console.log = (...given: unknown[]) => t.deepEqual(given, [1, 2]);
  _.log(1, 2);
});

test('a twin takes options or a callback before its source, and ignores what follows that', async (t) => {
  t.deepEqual(_.window(2, { step: 2 }, [1, 2, 3]).toArraySync(), [[1, 2]]);
  t.deepEqual(
    [[1, 2]].map(_.take(1)).map((stream) => stream.toArraySync()),
    [[1]],
  );
  t.deepEqual(await _.toArray([1]), [1]);
  t.deepEqual(_.window(1, (push: _.Push<number>) => push(null, _.nil)).toArraySync(), []);
});
