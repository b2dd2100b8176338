import { existsSync } from 'node:fs';
import path from 'node:path';
import test, { type ExecutionContext } from 'ava';

/** The path of the first of these programs that is on the `PATH`. */
export function findProgram(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  return names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(existsSync);
}

/** Like `test.serial`, for tests that need a program. Without it they are skipped, and in CI they fail. */
export function testWith(name: string, isInstalled = findProgram(name) !== undefined) {
  return (title: string, implementation: (t: ExecutionContext) => void | Promise<void>): void => {
    if (isInstalled) test.serial(title, implementation);
    else if (process.env.CI === 'true') test(title, (t) => t.fail(`${name} is not installed`));
    else test.skip(`${title} (${name} is not installed)`, implementation);
  };
}
