// Runs random programs and trials in virtual time: `npm run simulate -- [count] [seed] [package folder]`.
// Each has a seed of its own, so `npm run simulate -- 1 SEED` replays one, and prints its trace if it fails.
// ONLY=limits,timing picks subjects, EXAMPLES=5 shows five failures of each rule, and STACKS=1 gives errors
// their stack traces.
import path from 'node:path';
import { loadLibrary } from '../tests/simulator/library';
import { explain, search } from '../tests/simulator/search';
import { subjects } from '../tests/simulator/subjects';
import { report } from './support/commands';
import { startWatchdog } from './support/watchdog';

async function simulate([cases = '20000', first = '1', folder]: string[]): Promise<void> {
  const [count, seed, examples] = [Number(cases), Number(first), Number(process.env.EXAMPLES ?? 1)];
  if (![count, seed, examples].every(Number.isSafeInteger) || count < 1) {
    report('Usage: npm run simulate -- [count] [seed] [package folder]', false);
    return;
  }
  const names = subjects.map(({ name }) => name);
  const picked = process.env.ONLY?.split(',') ?? names;
  if (!picked.every((name) => names.includes(name))) {
    report(`ONLY takes some of: ${names.join()}`, false);
    return;
  }
  const library = loadLibrary(folder && path.join(folder, 'dist'));
  const onStart = startWatchdog();
  for (const subject of subjects.filter(({ name }) => picked.includes(name))) {
    const { failures, counts } = await search({ library, subject, count, seed, examples, onStart });
    for (const failure of failures.toSorted((a, b) => a.rule.localeCompare(b.rule))) {
      console.log(`${explain(failure)}\n`);
      if (count === 1) console.log(failure.trace.join('\n'));
    }
    for (const [rule, broken] of counts) console.log(`${String(broken).padStart(7)}  ${rule}`);
    report(`${subject.name}: ${count} from seed ${seed}`, counts.size === 0);
  }
}

void simulate(process.argv.slice(2));
