// Makes a bare clone ready: installs what is missing, here and in each folder named, and builds what is stale.
// This is plain JavaScript because it runs before anything is installed.
const { execSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const path = require('node:path');

const ROOT = path.join(__dirname, '..');

function run(command, cwd) {
  try {
    // Standard output is left to the script that comes next.
    execSync(command, { cwd, stdio: ['ignore', process.stderr, process.stderr] });
  } catch {
    console.error(`Failed in ${cwd}: ${command}`);
    process.exit(1);
  }
}

function isInstalled(folder) {
  const { dependencies, devDependencies } = require(path.join(folder, 'package.json'));
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) =>
    existsSync(path.join(folder, 'node_modules', name, 'package.json')),
  );
}

for (const name of ['.', ...process.argv.slice(2)]) {
  const folder = path.join(ROOT, name);
  if (isInstalled(folder)) continue;
  // The flags beyond `--no-save` override what a surrounding `npm run` has put in the environment.
  run('npm install --no-save --prefix . --include=dev --ignore-scripts --no-audit --no-fund', folder);
}
run('npm run --silent build', ROOT);
