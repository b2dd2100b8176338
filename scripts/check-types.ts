// Compiles each project in tests/types, as a consumer of the built package, on the project's own TypeScript
// and on each version that is named.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { report, ROOT, succeeds, tool } from './support/commands';

const FOLDER = path.join(ROOT, 'tests', 'types');

const projects = readdirSync(FOLDER).filter((name) => existsSync(path.join(FOLDER, name, 'tsconfig.json')));
if (projects.length === 0) report(`there is a project in ${FOLDER}`, false);

const compilers = [
  path.join(ROOT, 'node_modules', '.bin', 'tsc'),
  ...process.argv.slice(2).map((version) => tool('typescript', version, 'tsc')),
];
for (const compiler of compilers) {
  const version = execFileSync(compiler, ['--version'], { encoding: 'utf8' }).replace('Version', '').trim();
  // One process reads the declarations once for all. Without `--force` it would miss a change in `dist/`.
  const hasPassed = succeeds(compiler, [
    '--build',
    '--force',
    ...projects.map((name) => path.join(FOLDER, name)),
  ]);
  report(`tests/types (${projects.join(', ')}), on TypeScript ${version}`, hasPassed);
}
