import test from 'ava';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { formatCsv, type FormatCsvOptions, parseCsv, type ParseCsvOptions } from '../../source/formats';
import { _, boom, coded, fail, range, record, streamOf } from '../support';
import { encodings, outcomeOf, steadyOutcome } from '../support/chunks';
import { seeded } from '../support/properties';

const reading = (options: ParseCsvOptions = {}) => parseCsv(options);
const written = (rows: object[], options?: FormatCsvOptions) =>
  outcomeOf([], () => _(rows).through(formatCsv(options)));

const ROWS = [
  { id: '007', name: 'Zoë' },
  { id: '2', name: 'Al' },
];

const ordinary: Record<string, string> = {
  'CRLF, CR and no last line end': 'id,name\r\n007,Zoë\r2,Al',
  semicolons: 'id;name\n007;Zoë\n2;Al\n',
  tabs: 'id\tname\n007\tZoë\n2\tAl\n',
  bars: 'id|name\n007|Zoë\n2|Al\n',
  "Excel's sep= line": 'sep=^\nid^name\n007^Zoë\n2^Al\n',
  'a title and an empty row': 'Staff, by id\n\nid;name\n007;Zoë\n2;Al\n',
  'a padded title and a padded empty row': 'Staff,\n,\nid,name\n007,Zoë\n2,Al\n',
  'a title right above wider rows': 'Staff\nid,name\n007,Zoë\n2,Al\n',
  'empty rows, padded or not': '\n\nid,name\n\n007,Zoë\n,\n  \n2,Al\n\n',
  'spaces around names': ' id , "name" \n007,Zoë\n2,Al\n',
  'quotes on everything': '"id","name"\n"007" ,"Zoë"\n"2","Al"',
  'a delimiter after each row': 'id,name\n007,Zoë,\n2,Al,\n',
  'padding columns': 'id,name,,\n007,Zoë,,\n2,Al,,\n',
};

for (const [title, text] of Object.entries(ordinary)) {
  test(`a file with ${title} needs no option`, (t) => {
    for (const bytes of encodings(text)) t.deepEqual(steadyOutcome(t, bytes, reading()), ROWS);
  });
}

const cases: Record<string, [text: string, expected: unknown[], options?: ParseCsvOptions]> = {
  'an empty file has no rows': ['', []],
  'a header alone has no rows': ['a,b\n', []],
  'a single column': ['name\nAl\n""\nBo\n', [{ name: 'Al' }, { name: '' }, { name: 'Bo' }]],
  'a single column under a title': ['Staff\n\nname\nAl\n', [{ name: 'Al' }]],
  'quoted line ends stay as they are': ['a,b\n"x\r\ny\rz","q""q"\n', [{ a: 'x\r\ny\rz', b: 'q"q' }]],
  'a quote inside a plain field is data': ['a,b\n5" nail,x\n', [{ a: '5" nail', b: 'x' }]],
  'decimal commas are no delimiter': [
    '1,5;2,5\n3,5;4,5\n',
    [
      ['1,5', '2,5'],
      ['3,5', '4,5'],
    ],
    { header: false },
  ],
  'repeated and empty names lose no column': [
    'a,a,,a_2,__proto__\n1,2,3,4,5\n',
    [{ a: '1', a_3: '2', column_3: '3', a_2: '4', ['__proto__']: '5' }],
  ],
  'skipRows skips what is less clear than a title': [
    'Made by,me\n"on\nMonday"\na;b\n1;2\n',
    [{ a: '1', b: '2' }],
    { skipRows: 2 },
  ],
  'a delimiter that is given is used': ['a;b,c\n1;2,3\n', [{ 'a;b': '1;2', c: '3' }], { delimiter: ',' }],
  'convert works by name': ['a,b\n007,007\n', [{ a: 7, b: '007' }], { convert: { a: Number } }],
  'convert works by index': ['1,2\n3\n', [['1', 2], ['3']], { header: false, convert: { 1: Number } }],
  'a row of another width is one error': [
    'a,b\n"1\n",2\n3\n4,5,6\n7,8\n',
    [
      { a: '1\n', b: '2' },
      'INVALID_CSV parseCsv: line 4 has 1 field where the header has 2 (to allow that, set ragged): "3"',
      'INVALID_CSV parseCsv: line 5 has 3 fields where the header has 2: "4,5,6"',
      { a: '7', b: '8' },
    ],
  ],
  'a stray quote costs one row': [
    'a,b\n"x"y,1\n2,3\n',
    [
      'INVALID_CSV parseCsv: line 2 starts a record with a quote inside a quoted field that is not doubled (if quotes are ordinary text, set quote to false): "\\"x\\"y,1"',
      { a: '2', b: '3' },
    ],
  ],
  'a file that is cut short ends with an error': [
    'a,b\n1,2\n3,"4',
    [
      { a: '1', b: '2' },
      'CUT_SHORT parseCsv: line 3 starts a record with a quote that is never closed: "3,\\"4"',
    ],
  ],
  'a record over maxLength costs one row': [
    'a,b\n1,"long\nlong"\n2,3\n',
    [
      'TOO_LONG parseCsv: line 2 starts a record that is longer than maxLength (5): "1,\\"lo"',
      { a: '2', b: '3' },
    ],
    { maxLength: 5 },
  ],
  'a converter that throws costs one row': [
    'a,b\n1,2\n',
    ['INVALID_CSV parseCsv: line 2 has "2" in column "b", which convert refused (boom): "1,2"'],
    { convert: { b: fail } },
  ],
};

for (const [title, [text, expected, options]] of Object.entries(cases))
  test(title, (t) => t.deepEqual(steadyOutcome(t, text, reading(options)), expected));

const refusals: [input: string | Buffer, message: RegExp, options?: ParseCsvOptions][] = [
  ['a,b;c\nd,e;f\n', /^AMBIGUOUS_CSV .*could be cut at "," or at ";"; set delimiter/],
  ['Report,,\na,b,c\nx,y,z\n', /^AMBIGUOUS_CSV .*title or the header; set skipRows/],
  ['price\n1,5\n2,5\n', /^AMBIGUOUS_CSV .*is one cell, but the rows below hold ","/],
  [Buffer.from('é,b\n', 'latin1'), /^INVALID_ENCODING .*parseCsv\(\{ encoding/],
  ['ab\0,c\n1,2\n', /^INVALID_ENCODING .*holds NUL/],
  ['a,b\n1,2\n', /has no column "c", which convert names/, { convert: { c: Number } }],
  ['a,B\n1,2\n', /no column "b", which convert names, but has "B"/, { convert: { b: Number } }],
  ['long,header\n1,2\n', /^TOO_LONG/, { maxLength: 5 }],
];

test('a file that is ambiguous, or whose header cannot be used, is one error that names the option', (t) => {
  for (const [input, message, options] of refusals) {
    const [error, ...rest] = steadyOutcome(t, input, reading(options));
    t.regex(String(error), message);
    t.deepEqual(rest, []);
  }
});

test('a record that is too long while the delimiter is in doubt is read the same wherever it is cut', (t) => {
  t.regex(String(steadyOutcome(t, 'a\naaaaa\t"', reading({ maxLength: 5 }))[0]), /^TOO_LONG .*line 2/);
});

test('a plain file gives each row as soon as it is complete', (t) => {
  const input = _<string>();
  const rows = record(input.through(parseCsv()));
  input.write('a,b\n1,2\n');
  t.deepEqual(rows, [{ a: '1', b: '2' }]);
});

test('one huge field, in small chunks, takes linear time', (t) => {
  const chunks = _(['a,b\n1,"'])
    .concat(_.repeatedly(() => 'x""\n').take(500_000))
    .append('"\n');
  t.deepEqual(
    chunks
      .through(parseCsv())
      .map(({ b }) => b?.length)
      .toArraySync(),
    [1_500_000],
  );
});

const fields = fc.string({
  unit: fc.constantFrom('a', '1', ' ', '"', ',', ';', '\t', '|', '\n', '\r', '😀', '\ufeff'),
  maxLength: 4,
});
const tables = fc
  .integer({ min: 1, max: 4 })
  .chain((width) => fc.array(fc.array(fields, { minLength: width, maxLength: width }), { maxLength: 4 }));
const delimiters = fc.constantFrom(',', ';', '\t', '|');

test('what is written reads back the same, here and with csv-parse, wherever it is cut', (t) => {
  const property = fc.property(tables, delimiters, (rows, delimiter) => {
    const text = written(rows, { delimiter, escapeFormulas: false }).join('');
    t.deepEqual(steadyOutcome(t, text, reading({ delimiter, header: false })), rows);
    t.deepEqual(parse(text, { delimiter }), rows);
  });
  fc.assert(property, seeded(150));
});

test('objects read back the same with no option', (t) => {
  const property = fc.property(tables, delimiters, fc.boolean(), (rows, delimiter, bom) => {
    const objects = rows.map((row) => Object.fromEntries(row.map((field, index) => [`c${index}`, field])));
    t.deepEqual(
      outcomeOf([written(objects, { delimiter, bom, escapeFormulas: false }).join('')], reading()),
      objects,
    );
  });
  fc.assert(property, seeded(500));
});

test('text that a spreadsheet would run stays text, in headers too, and numbers stay numbers', (t) => {
  const risky = ['=1+1', '+A1', '-2+3', '@SUM(A1)', '\tx', ' =1', '＝1', '-$A$1', '-1-1', '-1e1+A1'];
  const safe = [-3, '-3', '+1.5e3', 'a=b', '-12.5%', '-$5.00', '-1 234.50 €'];
  t.deepEqual(written([...risky, ...safe].map((cell) => [0, cell])), [
    ...risky.map((cell) => `0,'${cell}\r\n`),
    ...safe.map((cell) => `0,${cell}\r\n`),
  ]);
  t.deepEqual(written([{ '=a': { toJSON: () => '=b' } }]), ["'=a\r\n'=b\r\n"]);
  t.deepEqual(written([['=a']], { escapeFormulas: false }), ['=a\r\n']);
});

test('an amount with commas is quoted, and otherwise left as it is', (t) => {
  t.deepEqual(written([['-1,234.50', '-1.234,50']]), ['"-1,234.50","-1.234,50"\r\n']);
});

test('without a header the rows are written alone, in the order of the first', (t) => {
  t.deepEqual(
    written(
      [
        { a: 1, b: 2 },
        { b: 4, a: 3 },
      ],
      { header: false },
    ),
    ['1,2\r\n', '3,4\r\n'],
  );
  t.deepEqual(written([], { header: false, columns: ['a'] }), []);
});

test('columns are written in the order that they were read, also if they are named like numbers', (t) => {
  const rows = _(['farm,2023,2022\nElm,5,1\nAsh,8,2\n'])
    .through(parseCsv())
    .drop(1)
    .tap((row) => (row.note = 'x'));
  t.deepEqual(rows.through(formatCsv()).toArraySync(), ['farm,2023,2022,note\r\nAsh,8,2,x\r\n']);
});

test('a row is what its toJSON gives, and an error has its name and message', (t) => {
  const rowOf = (name: string) => ({ secret: 1, name: 'x', toJSON: () => ({ name, age: 3 }) });
  t.deepEqual(written([rowOf('Al'), rowOf('Bo')]), ['name,age\r\nAl,3\r\n', 'Bo,3\r\n']);
  t.deepEqual(written([new RangeError('far')]), ['name,message\r\nRangeError,far\r\n']);
  t.regex(String(written([[new Error('disk full')]])), /""message"":""disk full""/);
});

test('each kind of value has its form', (t) => {
  t.deepEqual(written([[null, undefined, true, 1n, new Date(0), { a: [1] }]]), [
    ',,true,1,1970-01-01T00:00:00.000Z,"{""a"":[1]}"\r\n',
  ]);
});

test('a key that the columns lack is an error, unless columns was given', (t) => {
  const rows = [{ a: 1, constructor: 2 }, { a: 3, b: 4 }, { a: 5 }] as object[];
  t.deepEqual(written(rows), [
    'a,constructor\r\n1,2\r\n',
    'UNWRITABLE formatCsv: item 2 cannot be written: the first row had no key "b"; set columns',
    '5,\r\n',
  ]);
  t.deepEqual(written([...rows, [6]], { columns: ['b', 'a'] }).join(''), 'b,a\r\n,1\r\n4,3\r\n,5\r\n6,\r\n');
  t.deepEqual(written([], { columns: ['a'], bom: true }), ['\ufeffa\r\n']);
});

test('what is no row is an error, and the rest is written', (t) => {
  const items = record(_([1, new Map(), [], [1], { a: 1 }, [2]] as object[]).through(formatCsv()));
  t.deepEqual(coded(items), [...range(3).map(() => 'UNWRITABLE'), '1\r\n', 'UNWRITABLE', '2\r\n', _.nil]);
  t.regex(String(written([[1, 2]], { columns: ['a'] })[0]), /2 fields for 1 columns/);
});

test('wrong options throw at the call', (t) => {
  const calls = [
    ...[
      { delimiter: '"' },
      { delimiter: ',,' },
      { header: 1 },
      { skipRows: -1 },
      { convert: { a: 1 } },
      { header: false, convert: { a: Number } },
    ].map((options) => () => parseCsv(options as never)),
    ...[{ columns: [] }, { bom: 1 }, { delimiter: '\n' }].map((options) => () => formatCsv(options as never)),
  ];
  for (const call of calls) t.throws(call, { code: 'STRATH_INVALID_ARGUMENT' });
});

test('what a failing source leaves of a line or a record is an error, not a short row', (t) => {
  const read = (step: (source: _.Stream<string>) => _.Stream<unknown>, ...items: (string | Error)[]) =>
    coded(record(streamOf(...items).through(step)));
  t.deepEqual(read(parseCsv(), 'a,b\n1,200\n3,4', boom), [{ a: '1', b: '200' }, boom, 'CUT_SHORT', _.nil]);
  t.deepEqual(read(parseCsv(), 'a\n1\n', boom), [boom, { a: '1' }, _.nil]);
  t.deepEqual(read(_.lines(), '1\n2', boom), ['1', boom, 'CUT_SHORT', _.nil]);
  t.deepEqual(read(_.lines(), '1\n2', boom, '3'), ['1', boom, '23', _.nil]);
});

test('a step that is passed without being called says so', (t) => {
  t.throws(() => _(['a']).through(parseCsv as never), {
    message:
      'parseCsv: options must be an object, got a stream. If it is meant as a step, call it first: parseCsv()',
  });
});
