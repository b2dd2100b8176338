// Installs what builds the package, and each set that is named, unless they are there already:
// `node scripts/install.js [tests] [checks] [benchmarks]`. It is plain JavaScript, as it runs on a bare clone.
const { execSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const path = require('node:path');

const ROOT = path.join(__dirname, '..');

/** npm workspaces: they share the root's lockfile and its node_modules. */
const WORKSPACES = { tests: 'toolchain/tests', checks: 'toolchain/checks' };

// The flags beyond `--no-save` override what a surrounding `npm run` has put in the environment.
const INSTALL = 'npm install --no-save --prefix . --include=dev --ignore-scripts --no-audit --no-fund';

function run(command, cwd = ROOT) {
  try {
    // Standard output is left to the script that comes next.
    execSync(command, { cwd, stdio: ['ignore', process.stderr, process.stderr] });
  } catch {
    console.error(`Failed in ${cwd}: ${command}`);
    process.exit(1);
  }
}

/** Whether each dependency of a folder is in its own node_modules, or in that of `shared`. */
function isInstalled(folder, shared = folder) {
  const { dependencies, devDependencies } = require(path.join(ROOT, folder, 'package.json'));
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) =>
    [folder, shared].some((place) =>
      existsSync(path.join(ROOT, place, 'node_modules', name, 'package.json')),
    ),
  );
}

function install(sets) {
  const known = [...Object.keys(WORKSPACES), 'benchmarks'];
  const unknown = sets.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    console.error(`There is no set of packages "${unknown}". The sets are: ${known.join(', ')}.`);
    process.exit(1);
  }
  const workspaces = sets.flatMap((name) => WORKSPACES[name] ?? []);
  if (!['.', ...workspaces].every((folder) => isInstalled(folder, '.'))) {
    const flags = workspaces.map((folder) => `--workspace ${folder}`);
    // `--workspaces` overrides .npmrc, and without a `--workspace` would mean all of them.
    if (flags.length > 0) flags.push('--workspaces', '--include-workspace-root');
    run([INSTALL, ...flags].join(' '));
  }
  if (sets.includes('benchmarks') && !isInstalled('benchmarks')) run(INSTALL, path.join(ROOT, 'benchmarks'));
}

module.exports = { install, run };

if (require.main === module) install(process.argv.slice(2));
