// Where a file leaves a real doubt, parseCsv reads it by the usual rule and warns once.
import test from 'ava';
import type { ParseCsvOptions } from '../../source/formats';
import { csv, csvAndWarnings, lines, table } from './parts';

const skipping = (skipRows: number) => ({ skipRows });

/** Each has the names that are read, the advice, and options that settle it this way and the other. */
const doubts: Record<string, [text: string, names: string[], advice: RegExp, ...options: ParseCsvOptions[]]> =
  {
    'a spaced header above a row that could be names': [
      lines('Pupil seen, Last result', 'Ann,absent', 'Bo,71', 'Cy,64'),
      ['Pupil seen', 'Last result'],
      /line 1 .* could be a title; set skipRows to 1 or to 0/,
      skipping(0),
      skipping(1),
    ],
    'a word for a number, after an empty row': [
      lines('Runner,Laps', '', 'Ann,retired', 'Bo,71', 'Cy,64'),
      ['Runner', 'Laps'],
      /skipRows to 2 or to 0/,
      skipping(0),
      skipping(2),
    ],
    'a phrase with a comma, an empty row and one pair of words': [
      lines('Oak Ltd, Annual Accounts', '', 'debit,credit'),
      ['Oak Ltd', 'Annual Accounts'],
      /skipRows to 2 or to 0/,
      skipping(0),
      skipping(2),
    ],
    'a spaced header above a row of units': [
      lines('Heat reached, Flow rate', 'K,Pa', '1,2', '3,4'),
      ['Heat reached', 'Flow rate'],
      /skipRows to 1 or to 0/,
      skipping(0),
      skipping(1),
    ],
    'questions above kinds of answer': [
      lines('Was it warm?,,Was it dry?,', 'Response,Why,Response,Why', 'Yes,12,No,Rain', 'No,3,Yes,Sun'),
      ['Was it warm?', 'column_2', 'Was it dry?', 'column_4'],
      /skipRows to 1 or to 0/,
      skipping(0),
      skipping(1),
    ],
    'one name, above words that come again': [
      lines('Orders,', 'Depot,Sent', 'North,Sent', 'South,Sent', 'East,Sent'),
      ['Orders', 'column_2'],
      /skipRows to 1 or to 0/,
      skipping(0),
      skipping(1),
    ],
    'a title above a header on two rows': [
      lines('Stock,,,', ',,,', ',,old,new', 'part,bin,count,count', 'nail,A,3,4', 'bolt,B,5,6'),
      ['column_1', 'column_2', 'old', 'new'],
      /line 3 .*skipRows to 3 or to 2/,
      skipping(2),
      skipping(3),
    ],
    'one column with an empty row under a word': [
      lines('Keeper', '', 'Ann', 'Al'),
      ['Keeper'],
      /skipRows to 2 or to 0/,
      skipping(0),
      skipping(2),
    ],
    'notes above a column of numbers': [
      lines('Stock list', 'Draft', 'count', '3', '4'),
      ['Stock list'],
      /skipRows to 2/,
      skipping(0),
      skipping(2),
    ],
    'notes above a column of words': [
      lines('All our staff', '2nd draft', '', 'name', 'Al'),
      ['All our staff'],
      /skipRows to 3/,
      skipping(0),
      skipping(3),
    ],
    'a title above a column of addresses': [
      lines('Our list', '""', 'mail', 'a@b.c', 'd@e.f'),
      ['Our list'],
      /skipRows to 2/,
      skipping(0),
      skipping(2),
    ],
    'marked lines above one column': [
      lines('#made by hand', '#plot:bars', 'tree', 'oak'),
      ['#made by hand'],
      /set comment to "#", or skipRows to 2/,
      skipping(0),
      { comment: '#' },
    ],
    'codes in single quotes under bare names': [
      lines('Till,Key', "Front,'007'", "Back,'012'"),
      ['Till', 'Key'],
      /set quote to "'"/,
      { quote: '"' },
      { quote: "'" },
    ],
    'a name too few': [
      lines('May,June', 'figs,4,17', 'limes,0,38'),
      ['column_1', 'May', 'June'],
      /a name too few.*set columns and header: true/,
      { columns: ['column_1', 'May', 'June'], header: true },
      { columns: ['fruit', 'May', 'June'], header: true },
    ],
  };

for (const [title, [text, names, advice, same, other]] of Object.entries(doubts)) {
  test.serial(`${title}: it is read with one warning, and with none once an option is set`, async (t) => {
    const [settled, otherwise] = [await csvAndWarnings(t, text, same), await csvAndWarnings(t, text, other)];
    const { items, warnings } = await csvAndWarnings(t, text);
    t.deepEqual(Object.keys(items[0] as object), names);
    t.is(warnings.length, 1);
    t.regex(String(warnings), advice);
    t.deepEqual(settled, { items, warnings: [] });
    t.notDeepEqual(otherwise.items, items);
    t.deepEqual([...otherwise.warnings, ...otherwise.items.filter((item) => typeof item === 'string')], []);
  });
}

test.serial(
  'values stay under their own names where the row labels have none, also far into the file',
  async (t) => {
    const rows = Array.from({ length: 70 }, (_unused, index) => [`r${index}`, String(index), 'x']);
    const text = lines(
      '"id","b"',
      ...rows.map(([label, ...cells]) => [`"${label as string}"`, ...cells].join()),
    );
    t.deepEqual((await csvAndWarnings(t, text)).items, table(['column_1', 'id', 'b'], ...rows));
  },
);

test('a stray delimiter in every row is not taken for row labels', (t) => {
  for (const text of [
    lines('who,town', 'Lee, Jo,Leeds', 'Kim, Al,York'),
    lines('item,price', 'desk,1,200', 'sofa,2,400'),
    lines('wood,price', 'oak,1,200', 'oak,2,400'),
  ])
    t.deepEqual(
      csv(t, text).map((item) => /^INVALID_CSV .* has 3 fields/.test(String(item))),
      [true, true],
      text,
    );
});

test('a header under a row that is one cell narrower is not taken for a row with a label', (t) => {
  const items = csv(t, lines('Staff,East', 'Name,Town,Job', 'Al,York,Cook', 'Bo,Bath,Clerk'));
  t.regex(String(items[0]), /^INVALID_CSV .*set skipRows/);
});

test('the fence that closes a copied code block is called a comment, not a short row', (t) => {
  const text = lines('```csv', 'name,age', 'Al,30', '```');
  t.regex(String(csv(t, text)[1]), /line 4 .*\(if it is a comment, set comment\)/);
  t.deepEqual(csv(t, text, { comment: '```' }), [{ name: 'Al', age: '30' }]);
});
