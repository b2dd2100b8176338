import { execFileSync } from 'node:child_process';
import path from 'node:path';
import test from 'ava';
import { formatCsv, parseCsv, type ParseCsvOptions } from '../../source/formats';
import { _, fail, range } from '../support';
import { outcomeOf } from '../support/chunks';
import { csv, lines, table, warningsOf } from './parts';

const AB = ['a', 'b'];

const cases: Record<string, [text: string, options: ParseCsvOptions, expected: unknown[]]> = {
  'comment skips whole lines, and nothing inside a row': [
    lines('// one', 'a,b', '// "open', '/x,//y', '"1\n// z",2', '//'),
    { comment: '//' },
    table(AB, ['/x', '//y'], ['1\n// z', '2']),
  ],
  'a last line may be the start of a comment mark': ['a\n/', { comment: '//' }, [{ a: '/' }]],
  'trim takes off spaces and tabs, but not inside quotes': [
    lines('a , b', ' 1 ,\t" x,\ny " '),
    { trim: true },
    table(AB, ['1', ' x,\ny ']),
  ],
  'trim leaves tabs that are delimiters': ['a\tb\n\t x \n', { trim: true }, table(AB, ['', 'x'])],
  'without trim, spaces and the quotes after them stay': [
    'a,b\n1, "x"\n',
    { trim: false },
    table(AB, ['1', ' "x"']),
  ],
  'quoted words inside a field are text': ['a,b\n1, "x" or y\n', {}, table(AB, ['1', ' "x" or y'])],
  'a later space before a quoted field is an error': [
    'a,b\n1,2\n3, "x"\n',
    {},
    [
      { a: '1', b: '2' },
      'INVALID_CSV parseCsv: line 3 has a space before a quoted field (set trim to true, or to false to keep the quotes): "3, \\"x\\""',
    ],
  ],
  'quote may be another character': ["a,b\n'x,''y','\"'\n", { quote: "'" }, table(AB, ["x,'y", '"'])],
  'quote may be none': ['a,b\n"x,"y" z\n', { quote: false }, table(AB, ['"x', '"y" z'])],
  'escape works on a quote and on itself, inside quotes': [
    String.raw`a,b${'\n'}"3\" \\ C:\temp ""x""\\",\\host`,
    { escape: '\\' },
    table(AB, [String.raw`3" \ C:\temp "x"` + '\\', String.raw`\\host`]),
  ],
  'an escape before a line end is text': [
    'a,b\n"x\\\r\ny",1\n',
    { escape: '\\' },
    table(AB, ['x\\\r\ny', '1']),
  ],
  'columns names the fields': [
    'x,1\ny,2\n',
    { columns: AB, convert: { b: 'number' } },
    table(AB, ['x', 1], ['y', 2]),
  ],
  'columns replaces a header if there is one': [
    'p,q\nx,1\n',
    { columns: AB, header: true },
    table(AB, ['x', '1']),
  ],
  'columns does not let a header pass for data': [
    'a,b\nx,1\n',
    { columns: AB },
    [
      'INVALID_CSV parseCsv: line 1 has the names in columns; set header to true, or to false if it is data: "a,b"',
      { a: 'x', b: '1' },
    ],
  ],
  'ragged takes short rows and empty padding, but no more values': [
    lines('a,b', '1,2', '3', '4,5,,', '6,7,8'),
    { ragged: true, convert: { b: Number } },
    [
      ...table(AB, ['1', 2], ['3'], ['4', 5]),
      'INVALID_CSV parseCsv: line 5 has 3 fields where the header has 2: "6,7,8"',
    ],
  ],
  'a row that lacks a converted column gets no advice to allow it': [
    'a,b\n1,2\n3\n',
    { convert: { b: Number } },
    [{ a: '1', b: 2 }, 'INVALID_CSV parseCsv: line 3 has 1 field where the header has 2: "3"'],
  ],
  'Number makes NaN of a blank cell': [
    'a,b\n1,\n2, \n',
    { convert: { b: Number } },
    table(AB, ['1', NaN], ['2', NaN]),
  ],
};

for (const [title, [text, options, expected]] of Object.entries(cases))
  test(title, (t) => t.deepEqual(csv(t, text, options), expected));

test('the error of a bad row names the option that would read it', (t) => {
  const advice = {
    '1,"a \\"b\\" c"': /set escape to '\\\\'/,
    '1,"a\\""': /never closed .*set escape/,
    '1,"a" b': /set quote to false/,
    "1,'a, b'": /set quote\)/,
    '# end': /set comment/,
    '1,2,3,4': /set skipRows/,
  };
  for (const [row, pattern] of Object.entries(advice))
    t.regex(String(csv(t, lines('a,b', '1,2', row))[1]), pattern);
});

/** What a conversion makes of a cell or, if it refuses, its reason. */
function converted(
  cell: string,
  as: 'number' | 'integer' | 'boolean' | 'date',
  options: ParseCsvOptions = {},
) {
  const all = { delimiter: '\t', ...options, columns: AB, convert: { b: as } };
  const [item] = outcomeOf([`x${all.delimiter}${cell}`], parseCsv(all));
  return typeof item === 'string'
    ? new Error(/in column "b", which convert refused \((.*)\):/.exec(item)?.[1])
    : (item as { b: unknown }).b;
}

const reasonOf = (...given: Parameters<typeof converted>) => (converted(...given) as Error).message;

test('a named conversion makes undefined of a blank cell', (t) => {
  for (const as of ['number', 'integer', 'boolean', 'date'] as const)
    t.deepEqual([converted('', as), converted('  ', as)], [undefined, undefined]);
});

test("'number' reads numbers as people write them", (t) => {
  const numbers = { '007': 7, ' -1.5 ': -1.5, '+.5': 0.5, '1e3': 1000, '1.234': 1.234, '−2': -2 };
  const grouped = {
    '1,234.50': 1234.5,
    '1,234,567': 1234567,
    '12,34,567': 1234567,
    "1'234": 1234,
    '1 234.5': 1234.5,
  };
  for (const [cell, number] of Object.entries({ ...numbers, ...grouped }))
    t.is(converted(cell, 'number'), number);
  for (const [cell, number] of Object.entries({
    '1.234,50': 1234.5,
    '1,234': 1.234,
    '1.234': 1234,
    '1\u00a0000,5': 1000.5,
  }))
    t.is(converted(cell, 'number', { decimal: ',' }), number);
  t.is(converted('1,234', 'number', { decimal: '.' }), 1234);
});

test("'number' and 'integer' refuse what is no number, is ambiguous or would be rounded", (t) => {
  for (const cell of ['n/a', '0x10', 'Infinity', '1,2,3', '12 3', '$5', '5%', '-', '1,234 567'])
    t.is(reasonOf(cell, 'number'), 'not a number');
  t.regex(reasonOf('3,5', 'number'), /decimal: ','/);
  t.regex(reasonOf('3.5', 'number', { decimal: ',' }), /decimal: '.'/);
  t.regex(reasonOf('1,234', 'number'), /^ambiguous/);
  t.regex(reasonOf('1.234', 'number', { delimiter: ';' }), /^ambiguous/);
  t.regex(reasonOf('1.000', 'integer'), /^ambiguous/);
  for (const cell of ['9007199254740993', '1e999']) t.regex(reasonOf(cell, 'number'), /^too large/);
  t.regex(reasonOf('9007199254740992', 'integer'), /^too large/);
  for (const cell of ['1.5', '1.23457E+11']) t.is(reasonOf(cell, 'integer'), 'not an integer');
  t.deepEqual(
    ['-12', '12.0', '1,000,000'].map((cell) => converted(cell, 'integer')),
    [-12, 12, 1e6],
  );
});

test("'boolean' reads the usual words in any case", (t) => {
  t.deepEqual(
    ['TRUE', 'yes', '1', 'False', 'N', '0'].map((cell) => converted(cell, 'boolean')),
    [true, true, true, false, false, false],
  );
  t.regex(reasonOf('2', 'boolean'), /^not a boolean/);
});

test("'date' reads ISO 8601, in UTC unless it has an offset", (t) => {
  const dates = {
    '2024-02-29': '2024-02-29T00:00:00.000Z',
    '2024-04-03 10:20': '2024-04-03T10:20:00.000Z',
    '2024-04-03T10:20:30.123456Z': '2024-04-03T10:20:30.123Z',
    '2024-04-03T01:20:30.5+0230': '2024-04-02T22:50:30.500Z',
    '0099-01-01 00:00:00-01': '0099-01-01T01:00:00.000Z',
  };
  for (const [cell, iso] of Object.entries(dates)) t.deepEqual(converted(cell, 'date'), new Date(iso));
  for (const cell of ['03/04/2024', '3.4.24']) t.regex(reasonOf(cell, 'date'), /^ambiguous/);
  for (const cell of ['2023-02-29', '2024-13-01', '2024-01-01T25:00'])
    t.is(reasonOf(cell, 'date'), 'no such date');
  for (const cell of ['45385', 'May 1']) t.regex(reasonOf(cell, 'date'), /^not a date/);
});

test("'date' reads any other spelling that has one meaning", (t) => {
  const days = [
    ...['2022/01/30', '2022.1.30', '20220130', '2022-Jan-30', '2022年1月30日', '30/01/2022', '1/30/2022'],
    ...['30. 1. 2022', '30 Jan 2022', '30-JAN-2022', '30JAN2022', '30th of January, 2022', 'Jan. 30 2022'],
    'Sunday, January 30, 2022',
  ];
  for (const cell of days) t.deepEqual(converted(cell, 'date'), new Date('2022-01-30'), cell);
  const times = {
    '4/4/2022 12:05 AM': '2022-04-04T00:05Z',
    '4/4/2022 12:05 PM': '2022-04-04T12:05Z',
    'Sept 3, 2022 at 1:05:09\u202fp.m.': '2022-09-03T13:05:09Z',
    'Sun, 30 Jan 2022 08:00:00 GMT': '2022-01-30T08:00Z',
    'Sun Jan 30 2022 08:00:00 GMT+0100 (Central European Standard Time)': '2022-01-30T07:00Z',
  };
  for (const [cell, iso] of Object.entries(times)) t.deepEqual(converted(cell, 'date'), new Date(iso), cell);
  for (const cell of ['30 Feb 2022', '13/13/2022', '2022-01-30 13:00 PM'])
    t.is(reasonOf(cell, 'date'), 'no such date');
  for (const cell of ['30 Foo 2022', '2022-01-30 08:00 CST']) t.regex(reasonOf(cell, 'date'), /^not a date/);
});

test('dateOrder settles which of day and month is first, and no more than that', (t) => {
  const [dmy, mdy] = [{ dateOrder: 'dmy' }, { dateOrder: 'mdy' }] as const;
  for (const cell of ['03/04/2024', '3.4.2024', '3-4-2024 0:00']) {
    t.regex(reasonOf(cell, 'date'), /^ambiguous.*set dateOrder/);
    t.deepEqual(converted(cell, 'date', dmy), new Date('2024-04-03'));
    t.deepEqual(converted(cell, 'date', mdy), new Date('2024-03-04'));
  }
  for (const cell of ['2024-04-03', 'Apr 3, 2024'])
    t.deepEqual(converted(cell, 'date', dmy), new Date('2024-04-03'));
  t.is(reasonOf('30/01/2024', 'date', mdy), "no such date with dateOrder: 'mdy'");
  t.regex(reasonOf('3/4/24', 'date', dmy), /^ambiguous, as its year has two digits/);
  t.throws(() => parseCsv({ dateOrder: 'ymd' as 'dmy' }), { message: /dateOrder/ });
});

test('far into a file, where shortcuts are taken, each record is read as it would be at the start', (t) => {
  const records = [
    '1,2',
    '"x,y",""',
    '"a""b",c',
    'd,"""e"',
    ' , ',
    '#c,d',
    '"l\nm",1',
    'p"q,r',
    '"s"t,u',
    '1',
    '1,2,3',
    '"v\\"",w"',
    'x'.repeat(30) + ',y',
    '1, "z"',
    '"n" ,2',
  ];
  const unnumbered = (items: unknown[]) =>
    items.map((item) =>
      typeof item === 'string' ? item.replace(/line \d+| \(if the header.*?\)/g, '') : item,
    );
  const all: ParseCsvOptions[] = [
    {},
    { header: false },
    { comment: '#', ragged: true },
    { quote: false },
    { escape: '\\' },
    { maxLength: 20 },
    { trim: true },
  ];
  for (const options of all) {
    for (const end of ['\n', '\r\n', '\r']) {
      const read = (before: number) =>
        outcomeOf(
          [['a,b', ...range(before).map(() => '0,0'), ...records, ...records, ''].join(end)],
          parseCsv(options),
        ).slice(before + Number(options.header === false));
      t.deepEqual(unnumbered(read(100)), unnumbered(read(12)));
    }
  }
});

test('far into a file, an error has its line and its record', (t) => {
  const convert = { b: (cell: string) => (cell === 'x' ? fail() : cell) };
  const errors: _.StrathError[] = [];
  _([`a,b\r\n${'1,2\r\n'.repeat(100)}"3",x\r\n`])
    .through(parseCsv({ convert }))
    .errors((error) => errors.push(error as _.StrathError))
    .toArraySync();
  t.like(errors, [{ line: 102, value: '"3",x', column: 'b' }]);
});

test('a header is only ever text, however long the file', (t) => {
  for (const names of [
    ['"];throw 1;//', '${a}`', '7'],
    ['__proto__', 'constructor', 'x'],
  ]) {
    const text = _([names, ...range(100).map(() => ['p', 'q', 'r'])]).through(formatCsv());
    const rows = text.through(parseCsv({ header: true })).toArraySync();
    t.deepEqual(rows.at(-1), table(names, ['p', 'q', 'r'])[0]);
    t.is(Object.getPrototypeOf(rows.at(-1)), Object.prototype);
  }
});

/** Runs `body` on the built package in a new process, where `read` gives each row's lengths or error code. */
function inProcess(flag: string, body: string): unknown {
  const script = `
    const _ = require('strath');
    const { parseCsv } = require('strath/formats');
    function* file(head, unit, thousands, tail) {
      yield head;
      for (let count = 0; count < thousands; count++) yield Buffer.from(unit.repeat(1000));
      yield tail;
    }
    const read = (chunks, options) => _(chunks).through(parseCsv(options))
      .map((row) => Object.values(row).map((field) => field.length))
      .errors((error, push) => push(null, error.code))
      .toArraySync();
    console.log(JSON.stringify(${body}));`;
  return JSON.parse(
    execFileSync(process.execPath, [flag, '-e', script], {
      cwd: path.join(__dirname, '../..'),
      encoding: 'utf8',
    }),
  );
}

test('a record takes a small multiple of its own length, whatever it is made of', (t) => {
  const files = `[
    read(file('a,b\\n1,2\\n', 'xy,', 2400, '\\n3,45')),
    read(file('', '1,', 1000, '1\\n'), { header: true }),
    read(file('', '1,', 1100, '1\\n2\\n'), { header: false }),
    read(file('a,b\\n3,"', '""', 2000, '"\\n5,6')),
  ]`;
  t.deepEqual(inProcess('--max-old-space-size=64', files), [
    [[1, 1], 'STRATH_INVALID_CSV', [1, 2]],
    ['STRATH_TOO_LONG'],
    ['STRATH_TOO_LONG', [1]],
    [
      [1, 2e6],
      [1, 1],
    ],
  ]);
});

test('a long file is read where code generation is forbidden', (t) => {
  const body = `read(file('a,b\\n', '1,"22"\\n', 1, '333,4')).slice(-2)`;
  t.deepEqual(inProcess('--disallow-code-generation-from-strings', body), [
    [1, 2],
    [3, 1],
  ]);
});

test.serial('a misspelt option gives a warning that names it, and a known one does not', async (t) => {
  t.deepEqual(await warningsOf(() => parseCsv({ delimiter: ';', maxLength: 9, decimal: ',' })), []);
  t.regex(String(await warningsOf(() => parseCsv({ delimeter: ';' } as never))), /"delimeter".*"delimiter"/);
  t.regex(String(await warningsOf(() => formatCsv({ headers: false } as never))), /"headers".*"header"/);
});

test('wrong options of the dialect throw at the call', (t) => {
  const wrong = [
    { quote: '' },
    { quote: true },
    { quote: ';', delimiter: ';' },
    { escape: 'ab' },
    { comment: '' },
    { trim: 1 },
    { ragged: 'yes' },
    { columns: [] },
    { decimal: ';' },
    { convert: { a: 'toString' } },
    { columns: ['a'], convert: { b: 'number' } },
  ];
  for (const options of wrong)
    t.throws(() => parseCsv(options as never), { code: 'STRATH_INVALID_ARGUMENT' });
});

test('numbers that are written with a decimal comma are read back as they were', async (t) => {
  const rows = [1.125, -0.5, 1234, 1.5e-7].map((sum) => ({ version: '1.2', sum }));
  for (const delimiter of [';', ',']) {
    const read = _(rows)
      .through(formatCsv({ delimiter, decimal: ',' }))
      .through(parseCsv({ convert: { sum: 'number' }, decimal: ',' }));
    t.deepEqual(await read.toArray(), rows);
  }
  t.throws(() => formatCsv({ decimal: ';' as ',' }), { message: /decimal/ });
});
