import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';

export const ROOT = path.join(__dirname, '..', '..');

/** Runs a program to its end with its output shown, and says whether it succeeded. */
export function succeeds(program: string, parameters: string[], cwd = ROOT): boolean {
  const { status, error } = spawnSync(program, parameters, { cwd, stdio: ['ignore', 'inherit', 'inherit'] });
  if (error !== undefined) throw error;
  return status === 0;
}

/** Prints how a check went. A failure fails the script, but only once the other checks have run. */
export function report(title: string, hasPassed: boolean): void {
  console.log(`${hasPassed ? '✔' : '✘'} ${title}`);
  if (!hasPassed) process.exitCode = 1;
}

/** Makes `folder` a project whose only dependencies are these, and installs them. */
export function installInto(folder: string, dependencies: Record<string, string>): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, 'package.json'), JSON.stringify({ private: true, dependencies }));
  const flags = ['--prefix', folder, '--no-package-lock', '--no-audit', '--no-fund', '--loglevel=error'];
  if (!succeeds('npm', ['install', ...flags], folder)) {
    throw new Error(`Could not install ${Object.keys(dependencies).join(', ')} in ${folder}`);
  }
}

/**
 * The path of a program from a package that is installed on first use. Each has a folder of its own,
 * or it would shadow the project's own `node` or `tsc` in npm scripts.
 */
export function tool(name: string, version: string, program = name): string {
  const folder = path.join(ROOT, 'node_modules', '.cache', 'tools', `${name}-${version}`);
  const file = path.join(folder, 'node_modules', '.bin', program);
  if (!existsSync(file)) installInto(folder, { [name]: version });
  return file;
}
