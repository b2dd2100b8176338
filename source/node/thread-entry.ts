import { strathError } from '../support/errors';

/** The file that each thread starts from: `thread.ts`, as built. Nothing else depends on where files lie. */
export function threadEntry(): string {
  try {
    return require.resolve('./thread');
  } catch (cause) {
    throw strathError(
      'NO_THREAD_ENTRY',
      'mapThreads cannot find the file that its threads start from, which a bundle leaves out. ' +
        'Keep strath and piscina out of the bundle. For esbuild: --external:strath --external:piscina',
      { cause },
    );
  }
}
