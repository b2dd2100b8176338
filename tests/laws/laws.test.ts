import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import test from 'ava';
import { methods, aliases } from '../../source/assembly/generated/catalogue';
import { withCompiler } from '../support/compiler';
import { brokenLaws, type Subjects } from './kit/law-kit';

/** Each other file in this folder. */
interface Family {
  subjects: Subjects;
  /** The methods that make no stream of a stream, so that the laws have nothing to read. */
  notOperators?: string[];
}

const NOT_OPERATORS = [
  ...['forEach', 'subscribe', 'toArraySync', 'toIterator', 'keepOpen', 'writeAsync', 'writeError'],
  ...['pause', 'resume', 'destroy', 'write', 'end'],
  ...['isPaused', 'read', 'unpipe', 'unshift', 'wrap', 'named', 'explain', 'monitor', 'stats'],
];

const load = createRequire(__filename) as (name: string) => Family;
const families = readdirSync(__dirname)
  .filter((name) => name.endsWith('.ts') && !name.endsWith('.test.ts'))
  .map((name) => load(`./${name}`));
const subjects = families.flatMap((family) => Object.entries(family.subjects));

test('every operator is in the kit', (t) => {
  const known = new Set([
    ...NOT_OPERATORS,
    ...families.flatMap(({ notOperators = [] }) => notOperators),
    ...subjects.map(([name]) => name),
  ]);
  t.deepEqual(
    Object.keys({ ...methods, ...aliases }).filter((name) => !known.has(name)),
    [],
  );
});

for (const [name, uses] of subjects) {
  for (const [index, use] of [uses].flat().entries()) {
    test.serial(`${name} keeps the laws (${index + 1})`, async (t) => {
      t.deepEqual(await brokenLaws(use), []);
      // What waits on real input and output has no template, and is slow to run.
      if (!use.isReal) t.deepEqual(await withCompiler({}, () => brokenLaws(use)), [], 'when compiled');
    });
  }
}
