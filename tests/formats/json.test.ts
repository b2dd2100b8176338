import test from 'ava';
import fc from 'fast-check';
import {
  formatJsonArray,
  formatJsonLines,
  formatJsonObject,
  parseJsonArray,
  parseJsonLines,
  parseJsonValues,
} from '../../source/formats';
import { _, boom, coded, record, streamOf } from '../support';
import { encodings, outcomeOf, steadyOutcome } from '../support/chunks';
import { seeded } from '../support/properties';
import { warningsOf } from './parts';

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
    'INVALID_JSON parseJsonArray: line 1 does not start an array (for an array inside an object, set path; for a series of values, use parseJsonLines or parseJsonValues): "{"',
  ],
  '[1]\n[2]': [
    1,
    'INVALID_JSON parseJsonArray: line 2 goes on after the array (for a series of values, use parseJsonLines or parseJsonValues): "["',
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
  const lost = [
    undefined,
    NaN,
    1n,
    cycle,
    { a: new Map() },
    new Set(),
    [() => {}],
    new Date(NaN),
    Symbol(),
    { a: /x/ },
    [Promise.resolve()],
  ];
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

test('an error is written with its name, message, cause and own properties', (t) => {
  const error = Object.assign(new Error('disk full', { cause: new TypeError('no') }), { code: 'ENOSPC' });
  t.deepEqual(JSON.parse(textOf(_([{ error }]).through(formatJsonLines()))), {
    error: {
      name: 'Error',
      message: 'disk full',
      cause: { name: 'TypeError', message: 'no' },
      code: 'ENOSPC',
    },
  });
  error.cause = error;
  t.regex(String(outcomeOf([], () => _([error]).through(formatJsonLines()))), /^UNWRITABLE .*circular/);
});

test('no part of a pretty-printed value passes for a line of JSON', (t) => {
  const items = steadyOutcome(t, '{\n  "ids": [\n    7\n  ]\n}\n{}{}\n\ufeff8\n 9', parseJsonLines());
  t.deepEqual(items.splice(-2), [8, 9]);
  t.deepEqual(
    items.map((item) => /^INVALID_JSON .*use parseJsonValues/.test(String(item))),
    [true, true, true, true, false, true],
  );
});

test('values that follow one another read as JSON.parse reads each', (t) => {
  const property = fc.property(
    values,
    fc.constantFrom(' ', '\r\n', '\n\x1e'),
    fc.nat(1),
    (all, between, indent) => {
      t.deepEqual(
        steadyOutcome(
          t,
          all.map((value) => JSON.stringify(value, null, indent)).join(between),
          parseJsonValues(),
        ),
        all,
      );
    },
  );
  fc.assert(property, seeded(40));
  t.deepEqual(steadyOutcome(t, '{"a":"}{"}[1]"b"2{}null', parseJsonValues()), [
    { a: '}{' },
    [1],
    'b',
    2,
    {},
    null,
  ]);
});

test('among values, junk costs one item, and one that is cut short ends the stream', (t) => {
  const codes = (text: string) =>
    steadyOutcome(t, text, parseJsonValues({ maxLength: 9 })).map((item) =>
      typeof item === 'string' ? item.split(' ')[0] : item,
    );
  t.deepEqual(codes('1,2 nope{x}}3 [4'), [
    1,
    'INVALID_JSON',
    2,
    'INVALID_JSON',
    'INVALID_JSON',
    'INVALID_JSON',
    3,
    'CUT_SHORT',
  ]);
  t.deepEqual(codes('1234567890'), ['TOO_LONG']);
  t.deepEqual(coded(record(streamOf('1 23', boom).through(parseJsonValues()))), [
    1,
    boom,
    'CUT_SHORT',
    _.nil,
  ]);
});

test('path leads to an array, past anything that only looks like it', (t) => {
  const text =
    '{"rows":[0], "a":{"n":-1,"s":"\\"rows\\":[","x":{"rows":[0]},\n"r\\u006fws" : [1,{"b":2}], "t":true}, "z":[[]]}';
  t.deepEqual(steadyOutcome(t, text, parseJsonArray({ path: 'a.rows' })), [1, { b: 2 }]);
  t.deepEqual(steadyOutcome(t, '[0,{"a.b":[7]},{}]', parseJsonArray({ path: [1, 'a.b'] })), [7]);
  t.deepEqual(
    steadyOutcome(
      t,
      `{"${'k'.repeat(200)}":"${'v'.repeat(20)}","a":[7]}`,
      parseJsonArray({ path: 'a', maxLength: 5 }),
    ),
    [7],
  );
  const input = _<string>();
  const items = record(input.through(parseJsonArray({ path: 'a' })));
  input.write('{"a":[{}');
  t.deepEqual(items, [{}]);
  t.throws(() => parseJsonArray({ path: [null] as never }), { code: 'STRATH_INVALID_ARGUMENT' });
});

test('an envelope that lacks the array, or is broken, ends with an error', (t) => {
  const faults = {
    '{"a":{"c":[1],"d":2}}': /nothing at the path "a.b" \(the keys there include "c", "d"\)/,
    '{}': /nothing at the path "a.b":/,
    '{"a":{"b":null}}': /no array at the path "a.b"/,
    '{"a":{"b":[],"b":[]}}': /the path "a.b" a second time/,
    '{"a":{"b":[]}': /^CUT_SHORT .*ends before its last "}"/,
    '{"a":{"b":[]}}{': /goes on after the value/,
    '{"a":{"b":[]},}': /not valid JSON at: "}"/,
    '{"x":,': /not valid JSON at: ","/,
    '{"\\x":1': /a key that is not valid/,
    '{"x":"\n': /ends inside a string/,
  };
  for (const [text, message] of Object.entries(faults))
    t.regex(String(steadyOutcome(t, text, parseJsonArray({ path: 'a.b' }))), message);
});

test('with bigint, every unsafe integer is exact, read and written, and nothing else changes', (t) => {
  const text =
    '{"id":-9007199254740993,"safe":9007199254740991,"ref":"\\" 9007199254740993","__proto__":[0.12345678901234568,null,18446744073709551615]}';
  const value = {
    id: -9007199254740993n,
    safe: 2 ** 53 - 1,
    ref: '" 9007199254740993',
    ['__proto__']: [0.12345678901234568, null, 2n ** 64n - 1n],
  };
  const read = (input: string, reader: typeof parseJsonLines) => outcomeOf([input], reader({ bigint: true }));
  t.deepEqual(
    [read(text, parseJsonLines), read(`[${text}]`, parseJsonArray), read(text, parseJsonValues)],
    [[value], [value], [value]],
  );
  t.deepEqual(read('9007199254740992 1 12345678901234567e0', parseJsonValues), [
    2n ** 53n,
    1,
    12345678901234568,
  ]);
  t.is(textOf(_([value]).through(formatJsonLines({ bigint: true }))), `${text}\n`);
});

test.serial('without bigint, a stream that rounds integers gives one warning', async (t) => {
  const warnings = (text: string, bigint?: boolean) =>
    warningsOf(() => outcomeOf([text], parseJsonLines({ bigint })));
  t.deepEqual(await warnings('" 9007199254740993"\n9007199254740992\n0.90071992547409931\n'), []);
  t.deepEqual(await warnings('9007199254740993\n', false), []);
  const [warning, ...others] = await warnings('[9007199254740993]\n[9007199254740995]\n');
  t.regex(String(warning), /"9007199254740993".*bigint/);
  t.deepEqual(others, []);
});

test('every reader names a comment as the cause of its error', (t) => {
  const named = /^INVALID_JSON .*a comment, which JSON does not allow/;
  for (const comment of ['// saved today', '/* saved today */', '# saved today']) {
    for (const reader of [parseJsonArray(), parseJsonLines(), parseJsonValues()])
      t.regex(String(steadyOutcome(t, `${comment}\n[1]\n`, reader)[0]), named);
    for (const text of [`[1]\n${comment}\n`, `[1,\n${comment}\n2]`, `[{}\n${comment}\n]`])
      t.regex(String(steadyOutcome(t, text, parseJsonArray())[1]), named, text);
  }
  t.notRegex(String(outcomeOf(['/usr/bin\n'], parseJsonLines())), /comment/);
});
