// Whether parseCsv takes the first row for a header, where it holds numbers or text that could be values.
import test from 'ava';
import { csv, csvAndWarnings, lines, table } from './parts';

function tableOf(rows: string[]) {
  const [names = [], ...below] = rows.map((row) => row.replaceAll('"', '').split(','));
  return table(names, ...below);
}

const headers: Record<string, string[]> = {
  'a count from 1': ['1,2,3', '9,4,6', '7,8,2'],
  'a column named 0, after an index': ['n,0', 'x,5', 'y,7'],
  'even steps above rising numbers': ['soil,10,20,30', 'clay,1,5,7', 'sand,2,3,9'],
  'months as numbers': ['Account,202401,202402', 'Cash,310,95', 'Bank,20,4100'],
  'wavelengths above fractions': ['Tube,260,280,230', 'Full,0.5,0.2,0.3', 'Empty,0.1,0.1,0.2'],
  'a long series': ['mesh,38,53,75,106', 'clay,9,5,7,1', 'sand,2,3,1,9'],
  'a short series after a usual name': ['store,101,205', 'north,7,13', 'south,9,14'],
  'quoted numbers above bare ones': ['"0.7","0.2","0.4"', '1,2,3', '5,6,4'],
  'a name that comes again, beside a usual one': ['Name,Paid', 'Al,Paid', 'Bo,Paid', 'Cy,Paid'],
  'a name that comes again, beside one that stands out': ['who,paid', 'Al,paid', 'Bo,paid', 'Cy,paid'],
  'true and false above counts': ['true,false', '3,4', '5,1'],
};

for (const [title, rows] of Object.entries(headers)) {
  test.serial(`a first row with ${title} is the header, with no warning`, async (t) => {
    t.deepEqual(await csvAndWarnings(t, lines(...rows)), { items: tableOf(rows), warnings: [] });
  });
}

const doubtful: Record<string, string[]> = {
  'round numbers that rise': ['Soil,5,20', 'Clay,7,3', 'Sand,9,4'],
  'a number beside a name that stands out': ['tool,7', 'Saw,3', 'Drill,9'],
  'two numbers that may rise by chance': ['Al,31,172', 'Bo,65,16', 'Cy,70,12'],
  'numbers in no order after a usual name': ['time,31,72,5', 'tide,65,16,8', 'town,70,12,9'],
  'whole numbers above fractions, and then a word': ['6,9,kind', '1.5,2.5,oak', '3.5,0.5,elm'],
  'the usual value of its column': ['Order,Sent', 'North,Sent', 'South,Sent', 'East,Late', 'West,Sent'],
  'a link, beside a word that stands out': ['maps,https://a.example/m', 'Mail,https://b.example'],
};

for (const [title, rows] of Object.entries(doubtful)) {
  test.serial(`a first row with ${title} is the header, with one warning unless header is set`, async (t) => {
    const [text, items] = [lines(...rows), tableOf(rows)];
    t.deepEqual(await csvAndWarnings(t, text, { header: true }), { items, warnings: [] });
    const advice = 'could be data; set columns or header: false, or else header: true';
    const warnings = [`parseCsv: line 1 is read as the header, but ${advice}: "${rows[0] as string}"`];
    t.deepEqual(await csvAndWarnings(t, text), { items, warnings });
  });
}

const data: Record<string, string[]> = {
  'a count that the other rows continue': ['1,2,3', '4,5,6', '7,8,9'],
  'an index of 0': ['0,oak', '1,elm', '2,ash'],
  'a number that is quoted for its comma': ['Al,"1,250"', 'Bo,980', 'Cy,75'],
  'numbers that are quoted like the others': ['Al,"12"', 'Bo,"98"', 'Cy,"75"'],
  'an email address': ['al@a.example,Al', 'bo@b.example,Bo'],
  'a link': ['Maps,https://a.example/maps', 'Mail,https://a.example/mail'],
  'a zero that is written as an amount': ['Al,0.00', 'Bo,1.50', 'Cy,0.00'],
  'a short number, beside the usual value of its column': [
    'lap,Total,2',
    'lap,Wet,18',
    'lap,Dry,89',
    'lap,Mud,385',
  ],
  'a boolean': ['Al,true', 'Bo,false'],
  'one code among numbers': ['AB,4X,250', 'AB,17,90', 'CD,17,310'],
  'a code above a word': ['Saw,X20,7.5', 'Drill,Mini,9.25'],
  'a date and an amount, and no row after it': ['2024-03-01,rent,900'],
  'a fraction, and no row after it': ['oak,3.5'],
};

for (const [title, rows] of Object.entries(data)) {
  test(`a first row with ${title} is refused as the header`, (t) => {
    const text = lines(...rows);
    const [error, ...rest] = csv(t, text);
    t.regex(String(error), /^AMBIGUOUS_CSV parseCsv: line 1 looks like data/);
    t.deepEqual(rest, []);
    t.is(csv(t, text, { header: false }).filter(Array.isArray).length, rows.length);
    t.is(csv(t, text, { header: true }).filter((row) => typeof row === 'object').length, rows.length - 1);
  });
}
