import type { Channel } from '../core/channel';
import { tuning } from '../core/tuning';
import { isObject } from '../support/guards';
import { compile } from './index';

/** Far fewer values than it takes to have a run compiled, so that the wait costs little. */
const BUSY = 16_384;

let sent = 0;

/**
 * Stands in for the compiler until the process is busy. The build for
 * Node loads the compiler at its first call, so a short job never pays for it.
 */
export function compileOnceBusy(input: Channel): void {
  sent += tuning.interval;
  if (sent < BUSY) {
    input.useShortcut(undefined, tuning.interval);
    return;
  }
  tuning.compile = compile;
  try {
    compile(input);
  } catch (error) {
    // The file could not be loaded, as under a mocked file system. The plain stages do it all.
    if (!isObject(error) || error.code === undefined) throw error;
    tuning.compile = undefined;
  }
}
