// Whether parseCsv takes the first row for a header, where it holds numbers or text that could be values.
import test from 'ava';
import { csv, lines, table } from './parts';

const headers: Record<string, string[]> = {
  'a count from 1': ['1,2,3', '9,4,6', '7,8,2'],
  'a column named 0, after an index': ['n,0', 'x,5', 'y,7'],
  'even steps above rising numbers': ['soil,10,20,30', 'clay,1,5,7', 'sand,2,3,9'],
  'round numbers that rise': ['Soil,5,20', 'Clay,7,3', 'Sand,9,4'],
  'a long series': ['mesh,38,53,75,106', 'clay,9,5,7,1', 'sand,2,3,1,9'],
  'a short series after a usual name': ['store,101,205', 'north,7,13', 'south,9,14'],
  'quoted numbers above bare ones': ['"0.7","0.2","0.4"', '1,2,3', '5,6,4'],
  'a name that comes again, beside a usual one': ['Name,Paid', 'Al,Paid', 'Bo,Paid', 'Cy,Paid'],
  'a name that comes again, beside one that stands out': ['who,paid', 'Al,paid', 'Bo,paid', 'Cy,paid'],
  'a number beside a name that stands out': ['tool,7', 'Saw,3', 'Drill,9'],
  'true and false above counts': ['true,false', '3,4', '5,1'],
};

for (const [title, rows] of Object.entries(headers)) {
  test(`a first row with ${title} is the header`, (t) => {
    const [names = [], ...below] = rows.map((row) => row.replaceAll('"', '').split(','));
    t.deepEqual(csv(t, lines(...rows)), table(names, ...below));
  });
}

const data: Record<string, string[]> = {
  'a count that the other rows continue': ['1,2,3', '4,5,6', '7,8,9'],
  'an index of 0': ['0,oak', '1,elm', '2,ash'],
  'two numbers that rise by chance': ['Al,31,172', 'Bo,65,16', 'Cy,70,12'],
  'numbers in no order after a usual name': ['time,31,72,5', 'tide,65,16,8', 'town,70,12,9'],
  'a number that is quoted for its comma': ['Al,"1,250"', 'Bo,980', 'Cy,75'],
  'numbers that are quoted like the others': ['Al,"12"', 'Bo,"98"', 'Cy,"75"'],
  'an email address': ['al@a.example,Al', 'bo@b.example,Bo'],
  'a link': ['Maps,https://a.example/maps', 'Mail,https://a.example/mail'],
  'a boolean': ['Al,true', 'Bo,false'],
  'the usual value of its column': ['Al,open', 'Bo,open', 'Cy,open', 'Di,open'],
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
