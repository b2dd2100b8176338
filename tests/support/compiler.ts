import { compile } from '../../source/compiler';
import { tuning } from '../../source/core/tuning';

export const CAN_COMPILE = !process.execArgv.includes('--disallow-code-generation-from-strings');

/** The code that has been made inside `withCompiler`. */
export const compilations = { count: 0, texts: [] as string[] };

/** Runs a task with the compiler tuned otherwise: by default, to compile every run at its first value. */
export async function withCompiler<T>(
  settings: Partial<typeof tuning>,
  task: () => T | Promise<T>,
): Promise<T> {
  const [usual, original] = [{ ...tuning }, Function];
  globalThis.Function = new Proxy(original, {
    construct(target, [parameter, text]: [string, string]) {
      const made = new target(parameter, text);
      compilations.count = compilations.texts.push(text);
      return made;
    },
  });
  Object.assign(tuning, { compile, interval: 1, threshold: 0, makesPlans: false }, settings);
  try {
    return await task();
  } finally {
    Object.assign(tuning, usual);
    globalThis.Function = original;
  }
}
