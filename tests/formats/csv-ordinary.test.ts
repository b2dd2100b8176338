// The one rule: a first row that is as wide as the table, and could be names, is the header.
import test from 'ava';
import fc from 'fast-check';
import { parseCsv } from '../../source/formats';
import { outcomeOf } from '../support/chunks';
import { seeded } from '../support/properties';
import { csv, lines, table, warningsOf } from './parts';
import { tables } from './tables';

const files: Record<string, string[]> = {
  'a first value that is written unlike the others': ['Room name, Keeper', 'lobby,Al', 'b1,Bo', 'b2,Cy'],
  'a first row with an empty cell': ['Rider name, Best lap', 'Al Roy,', 'Bo Kim,58', 'Cy Fox,61'],
  'an empty row, and then a word for a number': ['Name,Laps', '', 'Al,retired', 'Bo,58', 'Cy,61'],
};

for (const [title, rows] of Object.entries(files)) {
  test(`the header is kept above ${title}`, (t) => {
    const [names = [], ...below] = rows.filter(Boolean).map((row) => row.split(/, ?/));
    t.deepEqual(csv(t, lines(...rows)), table(names, ...below));
  });
}

test.serial('an ordinary table is read with no option, and few give a warning', async (t) => {
  let count = 0;
  const property = fc.property(tables(), ({ text, rows }) => {
    count++;
    if (JSON.stringify(outcomeOf([text], parseCsv())) !== JSON.stringify(rows)) throw new Error(text);
  });
  const warnings = await warningsOf(() => fc.assert(property, seeded(2000)));
  t.true(warnings.length < count / 10, `${warnings.length} warnings`);
});
