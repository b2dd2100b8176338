// Shows that the simulator's checks can fail: `npm run simulate:faults -- [words of a fault's name]`.
// Each fault is planted in a throwaway copy of the build, and must be caught by the check that it names.
import { cpSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { type Library, loadLibrary } from '../tests/simulator/library';
import { planted } from '../tests/simulator/planted';
import { hunt } from '../tests/simulator/planted/hunt';
import { explain } from '../tests/simulator/search';
import { report, ROOT } from './support/commands';
import { startWatchdog } from './support/watchdog';

const BUILD = path.join(ROOT, 'dist');

/** Node loads a copy afresh, as its files have paths of their own. */
function loadCopy(scratch: string): Library {
  const copy = mkdtempSync(path.join(scratch, 'copy-'));
  const isForNode = (file: string) => !/^(esm|types|highland)|\.map$/.test(path.relative(BUILD, file));
  cpSync(BUILD, copy, { recursive: true, filter: isForNode });
  return loadLibrary(copy);
}

async function huntAll(words: string, scratch: string): Promise<void> {
  symlinkSync(path.join(ROOT, 'node_modules'), path.join(scratch, 'node_modules'), 'junction');
  const faults = planted.filter(({ name }) => name.includes(words));
  const [sound, onStart] = [loadLibrary(BUILD), startWatchdog()];
  let caught = 0;
  for (const fault of faults) {
    try {
      const failure = await hunt(fault, loadCopy(scratch), sound, onStart);
      report(`${fault.name}\n    seed ${failure.seed} of ${failure.subject}: ${failure.rule}`, true);
      if (words !== '') console.log(`\n${explain(failure)}\n`);
      caught++;
    } catch (error) {
      report(`${fault.name}\n    ${(error as Error).message}`, false);
    }
  }
  report(`${caught} of ${faults.length} planted faults were caught`, caught > 0 && caught === faults.length);
}

const scratch = mkdtempSync(path.join(tmpdir(), 'strath-faults-'));
void huntAll(process.argv.slice(2).join(' '), scratch).finally(() => {
  rmSync(scratch, { recursive: true, force: true });
});
