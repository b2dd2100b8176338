// Writes what is derived from the functions in `source/`. With `--check`, fails if any of it is stale.
import { createRequire } from 'node:module';
import path from 'node:path';
import { readCatalogue, SOURCE } from './catalogue';
import type * as JobOperators from './job-operators';
import { generateModules } from './modules';
import { findOutdated, findStale, update } from './output';
import { generateReference } from './reference';
import { generateTemplates } from './templates';

const ROOT = path.join(SOURCE, '..');

async function main(isCheck: boolean): Promise<void> {
  const catalogue = readCatalogue();
  const derived = {
    ...generateModules(catalogue),
    ...generateTemplates(),
    ...(await generateReference(catalogue)),
  };
  settle(await findStale(ROOT, derived), isCheck);
  // This runs the library, so it is loaded only once the library's own generated files are current.
  if (process.exitCode === 1) return;
  const load = createRequire(__filename) as (name: string) => typeof JobOperators;
  settle(await findOutdated(ROOT, load('./job-operators').generateJobOperators()), isCheck);
}

function settle(stale: Map<string, string | undefined>, isCheck: boolean): void {
  for (const [name, text] of stale) {
    if (isCheck) {
      console.error(`${name} is ${text === undefined ? 'left over' : 'out of date'}. Run: npm run generate`);
      process.exitCode = 1;
    } else {
      update(path.join(ROOT, name), text);
    }
  }
}

void main(process.argv.includes('--check'));
