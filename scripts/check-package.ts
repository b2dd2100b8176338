// Packs the package, lints the tarball, and runs a program on it in each way that users install and run it.
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { installInto, report, ROOT, succeeds, tool } from './support/commands';

const scratch = mkdtempSync(path.join(tmpdir(), 'strath-package-'));

function pack(): string {
  execFileSync('npm', ['pack', '--silent', '--pack-destination', scratch], { cwd: ROOT });
  return path.join(scratch, readdirSync(scratch)[0] as string);
}

/** Installs `source` as `name` in an empty folder, and gives what runs the program there. */
function install(name: string, source: string): (...command: [string, ...string[]]) => boolean {
  const folder = mkdtempSync(path.join(scratch, `${name}-`));
  installInto(folder, { [name]: source });
  copyFileSync(path.join(ROOT, 'tests', 'package', 'program.mjs'), path.join(folder, 'program.mjs'));
  return (runtime, ...flags) => {
    const { status, stdout } = spawnSync(runtime, [...flags, 'program.mjs', name], {
      cwd: folder,
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'inherit'],
      timeout: 120_000,
      env: { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' },
    });
    // A program that waits for ever on a promise may still exit with 0.
    return status === 0 && stdout === 'passed\n';
  };
}

/** Bundles tests/package/bundled.mjs beside the installed package, and runs it where nothing is installed. */
function runsBundled(source: string, format: 'cjs' | 'esm'): boolean {
  const folder = mkdtempSync(path.join(scratch, 'bundled-'));
  installInto(folder, { strath: source });
  const program = path.join(folder, 'bundled.mjs');
  copyFileSync(path.join(ROOT, 'tests', 'package', 'bundled.mjs'), program);
  const outfile = path.join(scratch, format === 'cjs' ? 'bundle.cjs' : 'bundle.mjs');
  buildSync({ entryPoints: [program], outfile, format, bundle: true, platform: 'node' });
  return (
    spawnSync(process.execPath, [outfile], { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] })
      .stdout === 'passed\n'
  );
}

try {
  const tarball = pack();
  report('publint', succeeds(process.execPath, [path.join(__dirname, 'lint-package.mjs'), tarball]));
  // The two scripts have no types, as Highland's have none.
  const scripts = ['--exclude-entrypoints', 'dist/highland.js', 'dist/highland.min.js'];
  report(
    'attw',
    succeeds('npx', ['attw', tarball, '--format=table-flipped', '--no-definitely-typed', ...scripts]),
  );

  const run = install('strath', `file:${tarball}`);
  report('the tarball, on this Node', run(process.execPath));
  for (const version of ['20.16.0', '22.3.0', 'latest']) {
    report(`the tarball, on Node ${version}`, run(tool('node', version)));
  }
  report('the tarball, on Bun', run(tool('bun', 'latest'), '--no-install'));
  report('the tarball, on Deno', run(tool('deno', 'latest'), 'run', '--allow-all'));
  report('the tarball, installed as highland', install('highland', `file:${tarball}`)(process.execPath));
  const replacement = path.join(__dirname, 'check-replacement.ts');
  report(
    'replacing every copy of Highland',
    succeeds(process.execPath, [...process.execArgv, replacement, tarball]),
  );
  for (const format of ['cjs', 'esm'] as const)
    report(`the tarball, bundled for Node as ${format}`, runsBundled(`file:${tarball}`, format));

  const commit = execFileSync('git', ['rev-parse', 'HEAD'], { cwd: ROOT, encoding: 'utf8' }).trim();
  const url = `git+${pathToFileURL(path.resolve(ROOT)).href}#${commit}`;
  report('the last commit, installed from a git URL', install('strath', url)(process.execPath));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
