// What parseCsv makes of a file when it is given no options: the clean file's rows, or an error that helps.
import test from 'ava';
import fc from 'fast-check';
import { parseCsv, type ParseCsvOptions } from '../../source/formats';
import { _, range, record } from '../support';
import { outcomeOf } from '../support/chunks';
import { seeded } from '../support/properties';
import { csv, csvAndWarnings, lines, table } from './parts';

const BODY = lines('part,count,bin', 'nail,30,A', 'bolt,4,B');
const PARTS = table(['part', 'count', 'bin'], ['nail', '30', 'A'], ['bolt', '4', 'B']);
const notes = (count: number, start = '') =>
  range(count).map((index) => `${start}Note ${index} on the shelves`);

const openings: Record<string, string> = {
  'a padded title': 'Stock,,\n',
  'padded notes and an empty row': 'Stock,,\nDraft,,\n,,\n',
  'an empty row between padded notes': 'Stock,,\n,,\nDraft,,\n',
  'a title in the middle column': ',Stock,\n,,\n',
  'a title with a comma': 'Stock, north wing\n',
  'a title with quotes': '"Best" sellers\n\n',
  'a title with a semicolon': 'Draft; do not share\n\n',
  'many notes': lines(...notes(14)),
  'many notes with commas': lines(...notes(14, 'Shelves, top row: ')),
  'many comments': lines(...notes(14, '# ')),
  'comments with no space': '#stock\n#draft\n',
  'a comment as wide as the table': '# stock, north wing, draft\n',
};

for (const [title, opening] of Object.entries(openings)) {
  test(`the header is found under ${title}`, (t) => {
    t.deepEqual(csv(t, opening + BODY), PARTS);
    if (!opening.includes(',,')) t.deepEqual(csv(t, opening + BODY.replaceAll(',', '\t')), PARTS);
  });
}

const read: Record<string, [text: string, rows: unknown[], options?: ParseCsvOptions]> = {
  'an uneven ledger with decimal commas': [
    lines('01.03.;Strom;-61,20', '02.03.;Gehalt;1900,00;März', '04.03.;Milch;-1,09'),
    [
      ['01.03.', 'Strom', '-61,20'],
      ['02.03.', 'Gehalt', '1900,00', 'März'],
      ['04.03.', 'Milch', '-1,09'],
    ],
    { header: false },
  ],
  'a comma in a name, and semicolons after rows': [
    lines('Ware;Preis, brutto', 'Reis;2,10;', 'Mehl;0,95;'),
    table(['Ware', 'Preis, brutto'], ['Reis', '2,10'], ['Mehl', '0,95']),
  ],
  'tabs between lists of numbers': [
    lines('a\t1,2,3\t4,5,6', 'b\t7,8,9\t1,2,3'),
    [
      ['a', '1,2,3', '4,5,6'],
      ['b', '7,8,9', '1,2,3'],
    ],
    { header: false },
  ],
  'a first row of another delimiter': [';\na\n', [[';'], ['a']], { header: false, delimiter: ',' }],
  'lists inside a comma file': ['id,tags\n1,a;b\n2,c;d\n', table(['id', 'tags'], ['1', 'a;b'], ['2', 'c;d'])],
  'spaces before quotes': [
    lines('"id", "name", "age"', '1, "Roy, Bo", 30'),
    table(['id', 'name', 'age'], ['1', 'Roy, Bo', '30']),
  ],
  'single quotes inside double ones': [`a,b\n1,"'x'"\n`, table(['a', 'b'], ['1', "'x'"])],
  'a header of years': ['2023,2022\n31,35\n', table(['2023', '2022'], ['31', '35'])],
  'a header of years under a title': [
    'Crops,,\nfarm,2022,2023\nPenn,31,35\n',
    table(['farm', '2022', '2023'], ['Penn', '31', '35']),
  ],
  'a header of doses': [
    'dose,10,20\nx,4,3\ny,5,1\n',
    table(['dose', '10', '20'], ['x', '4', '3'], ['y', '5', '1']),
  ],
  'a header of indexes': ['0,1\n5,7\n', table(['0', '1'], ['5', '7'])],
  'a column named #id': ['#id,name\nab,Al\n', table(['#id', 'name'], ['ab', 'Al'])],
  'a column named #id, under a comment': ['# staff\n#id,age\n1,30\n', table(['#id', 'age'], ['1', '30'])],
  'a header that is a comment': ['# x,y\n1,2\n', table(['# x', 'y'], ['1', '2'])],
  'comments above and below the header': ['# a\nid,n\n1,2\n# b, c\n', table(['id', 'n'], ['1', '2'])],
  'a nameless first column': [',name\nx,Al\ny,Bo\n', table(['column_1', 'name'], ['x', 'Al'], ['y', 'Bo'])],
  'nameless columns above numbers': ['id,,\n1,2,3\n', table(['id', 'column_2', 'column_3'], ['1', '2', '3'])],
  'a first row with empty cells': [
    'a,b,c\nx,,\ny,z,w\n',
    table(['a', 'b', 'c'], ['x', '', ''], ['y', 'z', 'w']),
  ],
  'an empty row under the header': ['name,town\n\nAl,York\n', table(['name', 'town'], ['Al', 'York'])],
  'a row of units': ['time,heat,\ns,C,\n1,2,\n', table(['time', 'heat'], ['s', 'C'], ['1', '2'])],
  'one column with an empty row under its name': ['order\n\n501\n502\n', table(['order'], ['501'], ['502'])],
  'one column of codes with an empty row': ['sku\n\nA1\nA2\n', table(['sku'], ['A1'], ['A2'])],
  'one column with a missing value': ['name\nAl\n\nBo\nCy\n', table(['name'], ['Al'], ['Bo'], ['Cy'])],
  'one column under comments': ['# staff\n# 2024\nname\nAl\n', table(['name'], ['Al'])],
  'one column named like a comment': ['# of items\n3\n4\n', table(['# of items'], ['3'], ['4'])],
  'one column under a long title': ['List of all staff\n\nName\nAl\n', table(['Name'], ['Al'])],
  'one column of dates in words': ['Date of birth\n12 May 1990\n', table(['Date of birth'], ['12 May 1990'])],
  'one column with a bar in a value': ['tags\na|b\nc\nd\n', table(['tags'], ['a|b'], ['c'], ['d'])],
  'one column of times': ['hh:mm:ss\n10:20:30\n11:21:31\n', table(['hh:mm:ss'], ['10:20:30'], ['11:21:31'])],
  'a pair of single quotes as a value': ["a,b\n1,''\n", table(['a', 'b'], ['1', "''"])],
  'a header that is a comment, above text': [
    '# name,town\nAl,York\nBo,Bath\n',
    table(['# name', 'town'], ['Al', 'York'], ['Bo', 'Bath']),
  ],
  'a header that is the last of the comments': [
    '# made today\n# x,y\n1,2\n3,4\n',
    table(['# x', 'y'], ['1', '2'], ['3', '4']),
  ],
  'one name above several columns of numbers': [
    'id,,\n1,2,3\n4,5,6\n',
    table(['id', 'column_2', 'column_3'], ['1', '2', '3'], ['4', '5', '6']),
  ],
  'a title and a header, and no rows': ['Stock\n\npart,count\n', []],
  'a title right above a quoted header, and no rows': ['"Card ending 12"\n"When","Payee"\n', []],
  'a title, a header and one empty field': ['"Card ending 12"\n"When","Payee"\n""\n', []],
  'an empty row that is written as one quoted field': [
    'a,b\n1,2\n""\n3,4\n',
    table(['a', 'b'], ['1', '2'], ['3', '4']),
  ],
  'notes right above usual names, and no rows': ['Card: 12\nMonth: May\nDate;Amount\n', []],
  'a title right above tabs, and no rows': ['Stock\nshelf\tbin\n', []],
  'a long title right above three names, and no rows': ['Stock by shelf\nshelf,bin,left\n', []],
  'one column whose only value is a list': ['Colours\nred;blue;tan\n', table(['Colours'], ['red;blue;tan'])],
  'one column of sentences with a tab in the last': [
    'What was said\nSo it goes\nOne\tmore\n',
    table(['What was said'], ['So it goes'], ['One\tmore']),
  ],
  'row labels as R writes them': [
    '"id","kind"\n"1",7,"oak"\n"2",9,"elm"\n',
    table(['column_1', 'id', 'kind'], ['1', '7', 'oak'], ['2', '9', 'elm']),
  ],
};

for (const [title, [text, items, options]] of Object.entries(read)) {
  test.serial(`a file with ${title} is read, with no warning`, async (t) => {
    t.deepEqual(await csvAndWarnings(t, text, options), { items, warnings: [] });
  });
}

/** Each has the advice that it gets, and options that follow it, with the number of rows that they give. */
const refused: Record<string, [text: string, advice: RegExp, options: ParseCsvOptions, count: number]> = {
  'settings above the header': [
    `Printed,2024-01-02,\n,,\n${BODY}`,
    /skipRows to 2 or to 0/,
    { skipRows: 2 },
    2,
  ],
  'a padded title above text': ['Staff,\nName,Town\nAl,York\n', /skipRows to 1/, { skipRows: 1 }, 1],
  'a header on two rows': ['old,,new,\nx,y,x,y\n1,2,3,4\n', /skipRows to 1/, { skipRows: 1 }, 1],
  'comments and no header': ['# a\n# b\n1,5\n3,4\n', /comment to "#"/, { comment: '#', header: false }, 2],
  'only comments': ['# a\n# b\n', /comment to "#"/, { comment: '#' }, 0],
  'names with commas': ['Name\nLee, Jo\nKim, Al\n', /a delimiter that they lack/, { delimiter: '\t' }, 2],
  'lists in one column': ['Tags\na|b\nc|d\na|b\n', /a delimiter that they lack/, { delimiter: ',' }, 3],
  'no header': ['5.1,3.5,oak\n4.9,3.0,oak\n', /set columns or header: false/, { header: false }, 2],
  'a header like its data': ['7,x\n9,y\n', /header: true/, { header: true }, 1],
  'one row of data': ['17,Ann\n', /header: false/, { header: false }, 1],
  'single quotes': ["id,name\n1,'Al'\n2,'Roy, Bo'\n", /set quote/, { quote: "'" }, 2],
  'aligned columns': [
    'x   y\n1  20 \n30  4\n',
    /delimiter to " " and trim/,
    { delimiter: ' ', trim: true },
    2,
  ],
  'decimal commas in one column': [
    'Prices\n\n3,20\n4,1\n7,05\n',
    /delimiter that they lack/,
    { delimiter: ';', skipRows: 0 },
    3,
  ],
  'a semicolon after each pair': [
    '1, oak;\n2, elm;\n3, ash;\n',
    /"," or at ";"/,
    { delimiter: ',', header: false },
    3,
  ],
  'settings under a padded title': [
    'Last run,\nDriver,Bo\nSpeed,21.5\nLaps,44\n',
    /skipRows to 1 or to 0/,
    { skipRows: 1, columns: ['key', 'value'] },
    3,
  ],
  'semicolons, and a comma after each line': [
    'Cold store; ;,\nRoom;east-2;,\nKeeper;Bo;,\n;,\n',
    /"," or at ";"/,
    { delimiter: ';', header: false },
    4,
  ],
  'a code fence around one column': ['```csv\nname\nAl\n```\n', /comment to "```"/, { comment: '```' }, 1],
  backticks: ['a`b\nx`y\n', /delimiter to "`"/, { delimiter: '`' }, 1],
  carets: ['a^b\nx^y\n', /delimiter to "\^"/, { delimiter: '^' }, 1],
  'a web page': ['<!DOCTYPE html>\n<p>Not found</p>\n', /HTML/, { delimiter: ',' }, 1],
  JSON: ['{"a":1}\n{"a":2}\n', /parseJsonLines/, { delimiter: ',' }, 1],
};

for (const [title, [text, advice, options, count]] of Object.entries(refused)) {
  test(`a file with ${title} is refused, and read with the option that the error names`, (t) => {
    const [error, ...rest] = csv(t, text);
    t.regex(String(error), /^AMBIGUOUS_CSV /);
    t.regex(String(error), advice);
    t.deepEqual(rest, []);
    t.deepEqual(
      csv(t, text, options).map((row) => typeof row),
      range(count).map(() => 'object'),
    );
  });
}

test('under comments, a marked line that fits the table is an error unless an option settles it', (t) => {
  const text = lines('# a', 'id,n', '1,2', '# 3,4', '5,6');
  const [one, marked, other] = table(['id', 'n'], ['1', '2'], ['# 3', '4'], ['5', '6']);
  const items = csv(t, text);
  t.regex(
    String(items.splice(1, 1)[0]),
    /^INVALID_CSV parseCsv: line 4 could be a comment or a row.*"# 3,4"$/,
  );
  t.deepEqual(items, [one, other]);
  t.deepEqual(csv(t, text, { comment: '#' }), [one, other]);
  t.deepEqual(csv(t, text, { skipRows: 1 }), [one, marked, other]);
});

test('a wider row after an empty one suggests that the header was misread', (t) => {
  t.regex(String(csv(t, `key,value\nowner,Ann\n\n${BODY}`)[1]), /line 4 .*set skipRows/);
  t.notRegex(String(csv(t, `key,value\nowner,Ann\n${BODY}`)[1]), /skipRows/);
});

test('a lone row with a field too many is an error, and is read with columns', (t) => {
  const text = lines('part,count', '1,nail,30');
  const columns = ['row', 'part', 'count'];
  t.regex(String(csv(t, text)[0]), /line 2 .*set columns and header: true/);
  t.deepEqual(csv(t, text, { columns, header: true }), table(columns, ['1', 'nail', '30']));
});

test('quoted fields with spaces between them, as R writes by default, are read as the error advises', (t) => {
  const text = lines('"kind" "age"', '"1" "oak" 7', '"2" "elm" 9');
  t.regex(String(csv(t, text)), /^INVALID_CSV .*set delimiter to " "/);
  t.deepEqual(
    csv(t, text, { delimiter: ' ' }),
    table(['column_1', 'kind', 'age'], ['1', 'oak', '7'], ['2', 'elm', '9']),
  );
});

test('a delimiter too many or too few is an error in any row, also where rows are padded', (t) => {
  const good = table(['name', 'town', 'note'], ['Kim', 'York', 'due'], ['Roy', 'Bath', '']);
  for (const padding of ['', ',']) {
    for (const slip of ['Lee, Jo,Leeds,', 'Lee Leeds,']) {
      // A first row that has lost its padding cannot be told from that of a plain file.
      for (const place of slip === 'Lee Leeds,' && padding === ',' ? [1, 2] : range(3)) {
        const rows = ['Kim,York,due', 'Roy,Bath,'].toSpliced(place, 0, slip).map((row) => row + padding);
        const items = csv(t, lines('name,town,note', ...rows));
        t.regex(
          String(items.splice(place, 1)[0]),
          new RegExp(`^INVALID_CSV parseCsv: line ${place + 2} has`),
        );
        t.deepEqual(items, good);
      }
    }
  }
});

test('a plain file gives its first row at once, and one under a title after ten rows', (t) => {
  const firstRows = (text: string, options: ParseCsvOptions = {}) => {
    const input = _<string>();
    const rows = record(input.through(parseCsv(options)));
    input.write(text);
    return rows.length;
  };
  for (const text of [
    'a,b\nx,y\n',
    'a;b\n1,5;2\n',
    'farm,2022\nx,31\n',
    '#id,a\n1,x\n',
    'n,paid\n1,paid\n',
    'name,paid\nAl,paid\n',
    ',a,b\n0,,\n',
    'a,,\x20c\n1,2,3\n',
  ])
    t.is(firstRows(text), 1, text);
  t.is(firstRows('a,b\n', { header: false, delimiter: ',' }), 1);
  t.is(firstRows(`Stock\npart,count\n${'nail,3\n'.repeat(8)}`), 8);
  t.is(firstRows(`id\n${'3\n'.repeat(9)}`), 9);
  t.is(firstRows(`said\n${'so it goes\n'.repeat(199)}`), 199);
  t.is(firstRows(`said\n${'so it goes\n'.repeat(9)}`, { skipRows: 0 }), 9);
});

test('a sep= line and skipped rows are counted the same wherever the text is cut', (t) => {
  t.deepEqual(csv(t, 'sep=;\r\n"x\r\ny";z\r\n\r\na;b\r\n1\r\n', { skipRows: 2 }).map(String), [
    'INVALID_CSV parseCsv: line 6 has 1 field where the header has 2 (if the header was misread, set skipRows or delimiter; to allow that, set ragged): "1"',
  ]);
  t.regex(String(csv(t, 'a\n"b\nc\n', { skipRows: 5 })), /^CUT_SHORT parseCsv: line 2 /);
  t.deepEqual(csv(t, 'sep'), []);
});

const COLUMNS: Record<string, string[]> = {
  id: ['1', '27', '305'],
  Price: ['3.50', '12.00', '0.99'],
  Betrag: ['-3,50', '12,00', '0,99'],
  date: ['2024-01-31', '2023-12-01', '2024-02-29'],
  name: ['Lee, Jo', 'Ann', 'Roy, Bo'],
  'Note, if any': ['', 'ring; then wait', 'a|b'],
  town: ['Leeds', 'St Ives', 'York'],
};
const NOTES = ['Sales', 'Sales, north region', 'Printed on 2024-01-02', 'Source: a survey, 2023', ''];

test('a table under any notes is read right or refused, never misread', (t) => {
  const property = fc.property(
    fc.tuple(
      fc.constantFrom('id', 'Price', 'Betrag', 'date'),
      fc.shuffledSubarray(['name', 'Note, if any', 'town'], { minLength: 1 }),
    ),
    fc.constantFrom(',', ';', '\t', '|'),
    fc.array(fc.constantFrom(...NOTES), { maxLength: 15 }),
    fc.constantFrom('bare', 'padded', 'comments'),
    fc.integer({ min: 2, max: 14 }),
    ([figures, texts], delimiter, above, style, count) => {
      const names = [...texts, figures];
      const rows = range(count).map((index) => names.map((name) => COLUMNS[name]?.[index % 3] as string));
      const lineOf = (cells: string[]) =>
        cells.map((cell) => (cell.includes(delimiter) ? `"${cell}"` : cell)).join(delimiter);
      const noteOf = (note: string) =>
        style === 'padded'
          ? lineOf(names.map((_name, index) => (index === 0 ? note : '')))
          : style === 'bare'
            ? note
            : `# ${note}`;
      const items = outcomeOf([lines(...above.map(noteOf), lineOf(names), ...rows.map(lineOf))], parseCsv());
      if (items.length === 1 && above.some(Boolean)) t.regex(String(items[0]), /^AMBIGUOUS_CSV /);
      else t.deepEqual(items, table(names, ...rows));
    },
  );
  fc.assert(property, seeded(500));
});
