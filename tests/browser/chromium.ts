import { existsSync } from 'node:fs';
import path from 'node:path';
import test, { type ExecutionContext } from 'ava';

export const executablePath = (process.env.PATH ?? '')
  .split(path.delimiter)
  .flatMap((folder) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(folder, name)),
  )
  .find(existsSync);

/** Without Chromium a test is skipped, which in CI is a failure. */
export function testInChromium(title: string, implementation: (t: ExecutionContext) => Promise<void>): void {
  if (executablePath !== undefined) test.serial(title, implementation);
  else if (process.env.CI === 'true') test(title, (t) => t.fail('Chromium is not installed'));
  else test.skip(`${title} (Chromium is not installed)`, implementation);
}
