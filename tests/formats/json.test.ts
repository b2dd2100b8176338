import test from 'ava';
import fc from 'fast-check';
import {
  formatJsonArray,
  formatJsonLines,
  formatJsonObject,
  parseJsonArray,
  parseJsonLines,
} from '../../source/formats';
import { _, coded, record } from '../support';
import { encodings, outcomeOf, steadyOutcome } from '../support/chunks';
import { seeded } from '../support/properties';

const values = fc
  .array(
    fc.jsonValue({
      maxDepth: 2,
      stringUnit: fc.constantFrom('a', '"', '\\', ']', ',', '\n', '\ufeff', '😀'),
    }),
    { maxLength: 4 },
  )
  .map((all) => JSON.parse(JSON.stringify(all)) as unknown[]);

const textOf = (stream: _.Stream<string>) =>
  stream
    .errors(() => {})
    .toArraySync()
    .join('');
/** The engine's own words for a syntax error differ between its versions. */
const brief = (items: unknown[]) =>
  items.map((item) => (typeof item === 'string' ? item.replace(/JSON \(.*\):/, 'JSON:') : item));

test('an array reads as JSON.parse reads it, however it is laid out, saved and cut', (t) => {
  const property = fc.property(
    values,
    fc.constantFrom('', ' ', '\t', '\r'),
    fc.nat(3),
    (all, indent, saved) => {
      const bytes = encodings(` ${JSON.stringify(all, null, indent)}\n`)[saved] as Buffer;
      t.deepEqual(steadyOutcome(t, bytes, parseJsonArray()), all);
    },
  );
  fc.assert(property, seeded(40));
});

test('what is written reads back the same', (t) => {
  const property = fc.property(values, (all) => {
    t.deepEqual(steadyOutcome(t, textOf(_(all).through(formatJsonLines())), parseJsonLines()), all);
    t.deepEqual(JSON.parse(textOf(_(all).through(formatJsonArray()))), all);
    t.deepEqual(
      JSON.parse(textOf(_(all).withIndex().through(formatJsonObject()))),
      Object.fromEntries(all.entries()),
    );
  });
  fc.assert(property, seeded(60));
});

test('a bad line is one error with its number, and blank lines are skipped', (t) => {
  t.deepEqual(brief(steadyOutcome(t, '1\r\n\n {"a": \r \nnull', parseJsonLines())), [
    1,
    'INVALID_JSON parseJsonLines: line 3 is not valid JSON: " {\\"a\\": "',
    null,
  ]);
  t.regex(String(outcomeOf(['[\n'], parseJsonLines())[0]), /use parseJsonArray/);
});

const arrays: Record<string, unknown[]> = {
  '[1,\r\n{bad},\r2]': [
    1,
    'INVALID_JSON parseJsonArray: line 2 has an item (number 2) that is not valid JSON: "{bad}"',
    2,
  ],
  '[,1,]': [
    'INVALID_JSON parseJsonArray: line 1 lacks an item (number 1) before: ","',
    1,
    'INVALID_JSON parseJsonArray: line 1 lacks an item (number 3) before: "]"',
  ],
  '[{} {},1]': [
    {},
    'INVALID_JSON parseJsonArray: line 1 has an item (number 2) that is not after a comma: "{}"',
    1,
  ],
  '["much too long",1]': [
    'TOO_LONG parseJsonArray: line 1 has an item (number 1) that is longer than maxLength (9): "\\"much too"',
    1,
  ],
  '': ['CUT_SHORT parseJsonArray: the input is empty, on line 1'],
  '[1,\n': [1, 'CUT_SHORT parseJsonArray: the input ends before the "]" of its array, on line 2'],
  '[1,23': [
    1,
    'CUT_SHORT parseJsonArray: line 1 is the last, and ends inside an item; the item (number 2) began on line 1: "23"',
  ],
  '["a\\\n",1]': [
    'INVALID_JSON parseJsonArray: line 1 ends inside a string; the item (number 1) began on line 1: "\\"a\\\\"',
  ],
  '{}': [
    'INVALID_JSON parseJsonArray: line 1 does not start an array (for a value on each line, use parseJsonLines): "{"',
  ],
  '[1]\n[2]': [
    1,
    'INVALID_JSON parseJsonArray: line 2 goes on after the array (for a value on each line, use parseJsonLines): "["',
  ],
};

for (const [text, expected] of Object.entries(arrays)) {
  test(`the faults of ${JSON.stringify(text)} are named`, (t) => {
    t.deepEqual(brief(steadyOutcome(t, text, parseJsonArray({ maxLength: 9 }))), expected);
  });
}

test('JSON may nest 1,000 deep and no deeper', (t) => {
  const nested = (depth: number) => '['.repeat(depth) + ']'.repeat(depth);
  const kinds = (stream: _.Stream<unknown>) => coded(record(stream.map((value) => typeof value)));
  t.deepEqual(kinds(_([`${nested(1000)}\n${nested(1001)}\n1`]).through(parseJsonLines())), [
    'object',
    'TOO_DEEP',
    'number',
    _.nil,
  ]);
  t.deepEqual(kinds(_([`[${nested(999)},${nested(1000)},1]`]).through(parseJsonArray())), [
    'object',
    'TOO_DEEP',
    'number',
    _.nil,
  ]);
  _.repeatedly(() => '[')
    .through(parseJsonArray())
    .pull((error) => t.regex(error.message, /limit \(1000\)/));
});

test('a value that JSON cannot hold is an error, and the output stays valid', (t) => {
  const cycle: unknown[] = [];
  cycle.push(cycle);
  const lost = [undefined, NaN, 1n, cycle, { a: new Map() }, new Set(), [() => {}], new Date(NaN), Symbol()];
  const all = [...lost, { kept: null, left: undefined }, ...lost];
  t.deepEqual(JSON.parse(textOf(_(all).through(formatJsonArray()))), [{ kept: null }]);
  t.is(
    coded(record(_(all).through(formatJsonLines()))).filter((code) => code === 'UNWRITABLE').length,
    lost.length * 2,
  );
  t.deepEqual(coded(record(_([1, [null, 1]] as never[]).through(formatJsonObject()))), [
    'UNWRITABLE',
    'UNWRITABLE',
    '{}\n',
    _.nil,
  ]);
});

test('an array that is destroyed part of the way does not look complete', (t) => {
  const input = _<number>();
  const output = input.through(formatJsonArray());
  const items = record(output);
  input.write(1);
  output.destroy();
  t.deepEqual(items, ['[\n1', _.nil]);
});
