import test from 'ava';
import { _, boom, record } from '../../support';
import { refusing, testCases } from '../../support/cases';

const join = (memo: string, value: string) => memo + value;
const joinButX = refusing('x', boom, join);

/** A transducer from the parts in which it differs from one that passes values on. */
const transducer =
  (make: (next: _.Transformer<unknown>) => Partial<_.Transformer<string>>) =>
  (next: _.Transformer<unknown>) => ({
    ...next,
    ...make(next),
  });
const doubling = transducer((next) => ({
  '@@transducer/step': (memo, value) =>
    next['@@transducer/step'](next['@@transducer/step'](memo, value), value),
}));
/** Joins values up to a full stop, and gives the sentence when it is told the result. */
const sentence = transducer((next) => ({
  '@@transducer/init': () => [next['@@transducer/init'](), ''],
  '@@transducer/step'(state, value) {
    const [memo, text] = state as [unknown, string];
    const after = [memo, joinButX(text, value)];
    return value === '.' ? { '@@transducer/reduced': true, '@@transducer/value': after } : after;
  },
  '@@transducer/result'(state) {
    const [memo, text] = state as [unknown, string];
    return next['@@transducer/result'](next['@@transducer/step'](memo, refusing('y', boom, String)(text)));
  },
}));

testCases({
  'reduce folds from the left, after any errors': [
    ['reduce', '>', join],
    ['a', boom, 'b'],
    [boom, '>ab'],
  ],
  'reduce of nothing is the initial value': [['reduce', undefined, join], [], [undefined]],
  'reduce takes the reducer first too': [['reduce', join, '>'], ['a'], ['>a']],
  'reduce of two functions takes the first for the initial value': [
    ['reduce', join, (memo: unknown) => memo],
    [1],
    [join],
  ],
  'reduce ends at a throw': [['reduce', '', joinButX], ['a', 'x', 'b', boom], [boom]],
  'reduce1 starts from the first value': [
    ['reduce1', join],
    [boom, 'a', 'b'],
    [boom, 'ab'],
  ],
  'reduce1 of one value never calls the reducer': [['reduce1', joinButX], ['x'], ['x']],
  'reduce1 of nothing is nothing': [['reduce1', join], [], []],
  'scan gives every step': [
    ['scan', '>', join],
    ['a', boom, 'b'],
    ['>', '>a', boom, '>ab'],
  ],
  'scan takes the reducer first too': [['scan', join, '>'], [], ['>']],
  'scan ends at a throw': [
    ['scan', '', joinButX],
    ['a', 'x', 'b'],
    ['', 'a', boom],
  ],
  'scan1 starts from the first value': [
    ['scan1', join],
    ['a', 'b'],
    ['a', 'ab'],
  ],
  'scan1 of nothing is nothing': [['scan1', join], [], []],
  'collect gives one array, after any errors': [['collect'], [1, boom, [2]], [boom, [1, [2]]]],
  'collect of nothing is an empty array': [['collect'], [], [[]]],
  'last gives the last value, even undefined': [['last'], [1, undefined, boom], [boom, undefined]],
  'last of nothing is nothing': [['last'], [], []],
  'group takes a property name': [['group', 'length'], ['a', 'bc', 'd'], [{ 1: ['a', 'd'], 2: ['bc'] }]],
  'group takes a function, and any key': [
    ['group', (value: unknown) => value],
    ['constructor', '__proto__', Symbol.for('key'), null],
    [
      {
        constructor: ['constructor'],
        ['__proto__']: ['__proto__'],
        [Symbol.for('key')]: [Symbol.for('key')],
        null: [null],
      },
    ],
  ],
  'group of nothing is an empty object': [['group', 'length'], [], [{}]],
  'group ends at a throw': [['group', refusing('x', boom, String)], ['a', 'x', 'b'], [boom]],
  'sort compares text, as arrays do': [['sort'], [9, undefined, 10, boom, 1], [boom, 1, 10, 9, undefined]],
  'sortBy is stable, and leaves arrays whole': [
    ['sortBy', (a: unknown[], b: unknown[]) => a.length - b.length],
    [[1, 2], [4], [3]],
    [[4], [3], [1, 2]],
  ],
  'sortBy turns a throw into an error': [['sortBy', refusing(1, boom, Number)], [1, 1], [boom]],
  'batch gives what is left at the end, and errors at once': [
    ['batch', 2],
    [1, boom, 2, 3],
    [boom, [1, 2], [3]],
  ],
  'batch gives no empty array': [['batch', 1], [1], [[1]]],
  'batch of a size never reached gives one array': [['batch', 0], [1, 2], [[1, 2]]],
  'transduce steps through values and passes errors': [
    ['transduce', doubling],
    ['a', boom, 'b'],
    ['a', 'a', boom, 'b', 'b'],
  ],
  'transduce asks for the result at the end': [['transduce', sentence], ['a', 'b'], ['ab']],
  'transduce asks for the result of nothing': [['transduce', sentence], [], ['']],
  'transduce stops at a reduced value, and flushes': [['transduce', sentence], ['a', '.', 'b'], ['a.']],
  'transduce ends when a step throws': [['transduce', sentence], ['a', 'x', 'b'], [boom]],
  'transduce ends when the result throws': [['transduce', sentence], ['y'], [boom]],
});

test('scan gives its initial value before it starts the source', (t) => {
  t.deepEqual(
    record(
      _<string>(() => t.fail())
        .scan('>', join)
        .head(),
    ),
    ['>', _.nil],
  );
});

test('a curried collect or group starts afresh each time', (t) => {
  const gather = _.seq(
    _.group((value: string) => value),
    _.collect,
  );
  t.deepEqual(record(gather(['a'])), [[{ a: ['a'] }], _.nil]);
  t.deepEqual(record(gather(['b'])), [[{ b: ['b'] }], _.nil]);
});

test('destroying a flowing reduction gives what it has so far', (t) => {
  const input = _<string>();
  const joined = input.reduce('', join);
  const items = record(joined);
  input.write('a');
  joined.destroy();
  t.deepEqual(items, ['a', _.nil]);
});
