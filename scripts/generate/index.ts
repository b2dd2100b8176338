// Writes what is derived from the functions in `source/`. With `--check`, fails if any of it is stale.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { format, resolveConfig } from 'prettier';
import { readCatalogue, SOURCE } from './catalogue';
import { generateModules } from './modules';

async function main(isCheck: boolean): Promise<void> {
  const catalogue = readCatalogue();
  for (const [name, text] of Object.entries(generateModules(catalogue))) {
    const filepath = path.join(SOURCE, '..', name);
    const formatted = await format(text, { ...(await resolveConfig(filepath)), filepath });
    if (existsSync(filepath) && readFileSync(filepath, 'utf8') === formatted) continue;
    if (isCheck) {
      console.error(`${name} is out of date. Run: npm run generate`);
      process.exitCode = 1;
    } else {
      mkdirSync(path.dirname(filepath), { recursive: true });
      writeFileSync(filepath, formatted);
    }
  }
}

void main(process.argv.includes('--check'));
