import type { Channel } from '../core/channel';
import { Trait } from '../core/flag';
import { tuning } from '../core/tuning';
import { stillToCome } from '../stages/lane';
import { isObject } from '../support/guards';
import { compile } from './index';

/** The values of the whole process, each counted once however many simple steps it went through. */
let sent = 0;

/**
 * Stands in for the compiler until there could be work for it. The build for Node loads the compiler at its first call,
 * so a short job never pays for it.
 */
export function compileOnceBusy(input: Channel): void {
  const isCounted = !input.has(Trait.Passive);
  if (isCounted) sent += tuning.interval;
  if (!isCounted || sent + stillToCome(input) < tuning.threshold) {
    input.useShortcut(undefined, tuning.interval);
    return;
  }
  tuning.compile = compile;
  try {
    // The run that is caught at work is the likeliest to have sent them all.
    compile(input, sent);
  } catch (error) {
    // The file could not be loaded, as under a mocked file system. The plain stages do it all.
    if (!isObject(error) || error.code === undefined) throw error;
    tuning.compile = undefined;
  }
}
