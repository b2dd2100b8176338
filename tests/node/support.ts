import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import Module from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ExecutionContext } from 'ava';
import { buildSync } from 'esbuild';

let folder: string | undefined;

/** Writes a file in a folder that goes when the process does, and gives its path. */
export function scratchFile(name: string, text: string): string {
  if (folder === undefined) {
    const made = (folder = mkdtempSync(join(tmpdir(), 'strath-node-')));
    process.on('exit', () => rmSync(made, { recursive: true, force: true }));
  }
  const path = join(folder, name);
  writeFileSync(path, text);
  return path;
}

/** Waits until `test` passes. If it never does, the runner's time limit fails the test. */
export async function until(test: () => unknown): Promise<void> {
  while (!(await test())) await sleep(5);
}

/** Starts Node, which is killed when the test is over. `output` fills with the lines that it prints. */
export function startNode(t: ExecutionContext, parameters: string[], options?: SpawnOptions) {
  const child = spawn(process.execPath, parameters, { ...options, stdio: 'pipe' });
  t.teardown(() => void child.kill('SIGKILL'));
  const output: string[] = [];
  for (const input of [child.stdout, child.stderr])
    createInterface({ input }).on('line', (line) => output.push(line));
  return {
    child,
    output,
    exited: once(child, 'close') as Promise<[code: number | null, signal: string | null]>,
  };
}

const THREAD = join(__dirname, '../../source/node/thread.ts');
const resolver = Module as unknown as { _resolveFilename: (...parameters: unknown[]) => string };

/** The file that threads start with, in place of TypeScript that they would take seconds to compile. */
export const threadEntry = { path: '' };

export function precompileThread(): void {
  threadEntry.path = scratchFile('thread.cjs', '');
  buildSync({ entryPoints: [THREAD], outfile: threadEntry.path, bundle: true, platform: 'node' });
  const resolve = resolver._resolveFilename;
  resolver._resolveFilename = (request, ...rest) => {
    const path = resolve.call(Module, request, ...rest);
    return request === './thread' && path === THREAD ? threadEntry.path : path;
  };
}
