// Small ordinary tables, in the ways that people lay them out, each with the rows that it holds.
import fc from 'fast-check';
import { range } from '../support';
import { table } from './parts';

/** Each column has names that it may go by, and its values. */
const KEYS = [
  [
    ['Host name', 'machine', 'Server'],
    ['gateway', 'web1', 'web2', 'db1', 'cache3'],
  ],
  [
    ['Student name', 'Pupil', 'who'],
    ['Ann Lee', 'Bo Marsh', 'Cy Dunn', 'Di', 'Ed Vale'],
  ],
  [
    ['Invoice', 'Account', 'ref_no'],
    ['Alpha', 'Beta', 'Gamma', 'Delta', 'Sigma'],
  ],
  [
    ['id', 'Order no', 'Nr'],
    ['7', '12', '305', '41', '9'],
  ],
  [
    ['Date', 'Taken on', 'when'],
    ['2024-01-31', '2024-02-29', '2023-12-01', '2024-03-04', '2024-05-06'],
  ],
];
const OTHERS = [
  [
    ['Owner', 'Signed off by', 'keeper'],
    ['Ann', 'Bo', 'Cy', 'Bo', 'Di'],
  ],
  [
    ['Final mark', 'Qty', 'hits'],
    ['71', '64', '80', '5', '112'],
  ],
  [
    ['Unit price', 'Betrag', 'ratio'],
    ['3.50', '12.00', '0.99', '7.25', '140.10'],
  ],
  [
    ['Paid', 'State', 'paid?'],
    ['Paid', 'Paid', 'Unpaid', 'Paid', 'Paid'],
  ],
  [
    ['Home town', 'Ort', 'place'],
    ['St Ives', 'Leeds', 'York', 'Bath', 'Ely'],
  ],
  [
    ['Remarks', 'Note to self', 'memo'],
    ['ring first', '', 'see the last letter', '', 'ok'],
  ],
];

/** Names for columns of amounts. */
const SERIES = [
  ['202401', '202402', '202403'],
  ['2022', '2023', '2024'],
  ['10', '20', '30'],
  ['260', '280', '230'],
  ['2024-01-31', '2024-02-29', '2024-03-31'],
];
const AMOUNTS = ['0.51', '12.3', '7.04', '0.2', '3.75', '41.5', '0.08'];

const named = ([names = [], values = []]: string[][]) =>
  fc.constantFrom(...names).map((name) => [name, ...values]);

const usualColumns = fc
  .shuffledSubarray(OTHERS, { minLength: 1, maxLength: 4 })
  .chain((some) => fc.tuple(...some.map(named)));

const numberedColumns = fc
  .tuple(fc.constantFrom(...SERIES), fc.constantFrom(2, 3))
  .map(([names, count]) =>
    names.slice(0, count).map((name, index) => [name, ...AMOUNTS.slice(index, index + 5)]),
  );

export interface Sample {
  text: string;
  rows: object[];
}

/** A table whose first line is its header, under one of `openings` if any are given. */
export const tables = (openings: string[][] = [[]]): fc.Arbitrary<Sample> =>
  fc
    .record({
      key: fc.constantFrom(...KEYS).chain(named),
      others: fc.oneof({ arbitrary: usualColumns, weight: 3 }, { arbitrary: numberedColumns, weight: 1 }),
      count: fc.constantFrom(1, 2, 3, 5, 14),
      delimiter: fc.constantFrom(',', ';', '\t', '|'),
      isSpaced: fc.boolean(),
      // What the first row has in place of its last value, or of all but its first.
      first: fc.constantFrom('its values', 'a gap', 'only a key', 'a word'),
      blanks: fc.constantFrom('nowhere', 'above', 'under the header', 'after the first row', 'everywhere'),
      opening: fc.constantFrom(...openings),
      end: fc.constantFrom('\n', '\r\n'),
    })
    .map(({ key, others, count, delimiter, isSpaced, first, blanks, opening, end }) => {
      const columns = [key, ...others];
      const names = columns.map(([name]) => name as string);
      const rows = range(count).map((index) => columns.map((cells) => cells[1 + (index % 5)] as string));
      if (first !== 'its values')
        rows[0]?.fill(first === 'a word' ? 'absent' : '', first === 'only a key' ? 1 : -1);
      const all = [names.join(delimiter + (isSpaced ? ' ' : '')), ...rows.map((row) => row.join(delimiter))];
      const place = ['above', 'under the header', 'after the first row'].indexOf(blanks);
      if (place >= 0) all.splice(place, 0, '');
      // A spreadsheet pads a title that ends in `…` to the width of the table.
      const notes = opening.map((note) => note.replace('…', delimiter.repeat(others.length)));
      const text = [...notes, ...all, ''].join(blanks === 'everywhere' ? end + end : end);
      return { text, rows: table(names, ...rows) };
    });
