// Writes what is derived from the functions in `source/`. With `--check`, fails if any of it is stale.
import path from 'node:path';
import { readCatalogue, SOURCE } from './catalogue';
import { generateModules } from './modules';
import { findStale, update } from './output';
import { generateReference } from './reference';
import { generateTemplates } from './templates';

async function main(isCheck: boolean): Promise<void> {
  const root = path.join(SOURCE, '..');
  const catalogue = readCatalogue();
  const stale = await findStale(root, {
    ...generateModules(catalogue),
    ...generateTemplates(),
    ...(await generateReference(catalogue)),
  });
  for (const [name, text] of stale) {
    if (isCheck) {
      console.error(`${name} is ${text === undefined ? 'left over' : 'out of date'}. Run: npm run generate`);
      process.exitCode = 1;
    } else {
      update(path.join(root, name), text);
    }
  }
}

void main(process.argv.includes('--check'));
