// `npm test -- [--coverage] [ava's arguments]`. Installs and builds what is needed, and runs ava.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const path = require('node:path');
const { isBuilt } = require('./build/stamp');
const { install } = require('./install');

const ROOT = path.join(__dirname, '..');

const parameters = process.argv.slice(2);
const hasCoverage = parameters.includes('--coverage');

/** Says whether Node succeeded with these arguments. */
async function succeeds(command) {
  const [code] = await once(spawn(process.execPath, command, { cwd: ROOT, stdio: 'inherit' }), 'close');
  return code === 0;
}

function programOf(name, program = name) {
  const folder = path.join(ROOT, 'node_modules', name);
  const { bin } = require(path.join(folder, 'package.json'));
  return path.join(folder, bin[program] ?? bin);
}

async function build() {
  const results = await Promise.all([
    succeeds([programOf('typescript', 'tsc'), '--build']),
    isBuilt() || succeeds(['scripts/build/index.mjs']),
    succeeds(['scripts/transpile-tests.js']),
  ]);
  return results.every(Boolean);
}

function test() {
  const coverage = hasCoverage ? [programOf('c8'), '--check-coverage', process.execPath] : [];
  return succeeds([...coverage, programOf('ava'), ...parameters.filter((word) => word !== '--coverage')]);
}

async function main() {
  install(hasCoverage ? ['tests', 'checks'] : ['tests']);
  process.exitCode = (await build()) && (await test()) ? 0 : 1;
}

main();
