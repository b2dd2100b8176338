// Follows the manual's steps for replacing every copy of Highland, with each package manager.
// Its argument is Strath's tarball. scripts/check-package.ts runs it.
import { execFile, execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { report, ROOT, tool } from './support/commands';

interface Manager {
  /** Its heading in the manual. */
  readonly heading: string;
  readonly title: string;
  /** Its program, unless that is on the `PATH`. */
  readonly program?: string;
  /** Installs just what the lockfile says, as CI would. */
  readonly reinstall: string;
  /** Runs Node where it finds what was installed. */
  readonly node: string;
}

const MANAGERS: Manager[] = [
  { heading: 'npm', title: 'npm', reinstall: 'npm ci', node: 'node' },
  {
    heading: 'pnpm',
    title: 'pnpm 10',
    program: tool('pnpm', '10'),
    reinstall: 'pnpm install --frozen-lockfile',
    node: 'node',
  },
  {
    heading: 'Yarn',
    title: 'Yarn 1',
    program: tool('yarn', '1'),
    reinstall: 'yarn install --frozen-lockfile',
    node: 'node',
  },
  {
    heading: 'Yarn',
    title: 'Yarn 4',
    program: tool('@yarnpkg/cli-dist', '4', 'yarn'),
    reinstall: 'yarn install --immutable',
    node: 'yarn node',
  },
];

/** The dependency's version differs from the project's, so that it gets a copy of its own. */
const [OWN_VERSION, NESTED_VERSION] = ['2.13.5', '2.10.5'];
const IS_REPLACED = `const _ = require('highland'); _ === require('dependency') && 'mapAsync' in _`;

const tarball = process.argv[2] as string;
const manual = readFileSync(path.join(ROOT, 'docs', 'migrating.md'), 'utf8');
const scratch = mkdtempSync(path.join(tmpdir(), 'strath-replacement-'));

/** The commands under a heading. The last one lists the copies. */
function stepsUnder(heading: string): string[] {
  const block = new RegExp(`^### ${heading}\\n[^]*?\`\`\`sh\\n([^]*?)\\n\`\`\``, 'm').exec(manual)?.[1];
  if (block === undefined) throw new Error(`docs/migrating.md has no steps for ${heading}`);
  return block.split('\n');
}

function writeManifest(folder: string, name: string, dependencies: Record<string, string>): void {
  writeFileSync(path.join(folder, 'package.json'), JSON.stringify({ name, version: '1.0.0', dependencies }));
}

function packDependency(): string {
  writeManifest(scratch, 'dependency', { highland: NESTED_VERSION });
  writeFileSync(path.join(scratch, 'index.js'), "module.exports = require('highland');");
  const file = execFileSync('npm', ['pack', '--silent'], { cwd: scratch, encoding: 'utf8' }).trim();
  rmSync(path.join(scratch, 'package.json'));
  return path.join(scratch, file);
}

/** Makes a project that uses Highland in two ways, and gives what runs a command there. */
function makeProject({ program }: Manager, dependency: string): (command: string) => Promise<string> {
  const cwd = mkdtempSync(path.join(scratch, 'project-'));
  copyFileSync(dependency, path.join(cwd, 'dependency.tgz'));
  copyFileSync(tarball, path.join(cwd, 'strath.tgz'));
  writeManifest(cwd, 'project', { highland: OWN_VERSION, dependency: 'file:./dependency.tgz' });
  const env = {
    ...process.env,
    PATH: [program && path.dirname(program), process.env.PATH].filter(Boolean).join(path.delimiter),
    // In CI, pnpm and Yarn refuse to change a lockfile.
    CI: 'false',
    // Yarn 1 would take an earlier run's tarball from its cache.
    YARN_CACHE_FOLDER: `${cwd}-cache`,
    YARN_ENABLE_TELEMETRY: '0',
    npm_config_audit: 'false',
    npm_config_prefer_offline: 'true',
    npm_config_update_notifier: 'false',
  };
  return async (command) =>
    (await promisify(execFile)('sh', ['-c', command], { cwd, env, timeout: 300_000 })).stdout;
}

async function replaces(manager: Manager, dependency: string): Promise<boolean> {
  const run = makeProject(manager, dependency);
  const steps = stepsUnder(manager.heading);
  const list = steps.pop() as string;
  const showsHighland = async (): Promise<boolean> => {
    const listed = await run(list);
    return [OWN_VERSION, NESTED_VERSION].some((version) => listed.includes(version));
  };
  const isReplaced = async (): Promise<boolean> =>
    (await run(`${manager.node} -p "${IS_REPLACED}"`)).trim() === 'true';

  await run(`${manager.heading.toLowerCase()} install`);
  if (!(await showsHighland())) throw new Error(`${list} does not show a Highland that is installed`);
  for (const step of steps) await run(step);
  if (!(await isReplaced()) || (await showsHighland())) return false;
  await run(`rm -rf node_modules && ${manager.reinstall}`);
  return isReplaced();
}

async function main(): Promise<void> {
  const dependency = packDependency();
  const checks = MANAGERS.map(async (manager) => {
    const hasPassed = await replaces(manager, dependency).catch((error: unknown) => {
      console.error(error);
      return false;
    });
    report(`the steps for replacing Highland, with ${manager.title}`, hasPassed);
  });
  await Promise.all(checks);
}

void main().finally(() => {
  rmSync(scratch, { recursive: true, force: true });
});
