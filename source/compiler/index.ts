import type { Channel } from '../core/channel';
import { Note } from '../core/flag';
import { tuning } from '../core/tuning';
import { stillToCome } from '../stages/lane';
import { type CodeClass, Fusion } from './fusion';
import { helpers } from './generated/templates';
import { type Run, runFrom, type Tier } from './run';
import { shapeOf } from './shapes';
import { CodeWriter } from './writer';

// A busy run of stages gets code in two tiers. The first is one loop for all runs of the same kinds of stage. In that,
// the call of a callback sees every pipeline's, so the JavaScript engine inlines none. A place in the program that
// proves busy therefore gets a copy of its own.

/** After its first look at a channel, the compiler waits this many times as long for the next. */
const PATIENCE = 32;

let compiledCount = 0;

/** Gives a busy channel a shortcut, once runs of its shape have carried enough to pay for one. */
export function compile(input: Channel, sentBefore = 0): void {
  const run = tuning.mayGenerateCode ? runFrom(input) : undefined;
  if (run === undefined) return;
  const wait = tuning.interval * PATIENCE;
  const sent = input.has(Note.Counted) ? wait : tuning.interval;
  input.note(Note.Counted);
  const Own = codeFor(run, 'own', sentBefore + sent);
  const Code = Own ?? codeFor(run, 'shared', sent);
  // The first channel counts for those that nothing else feeds.
  for (const { channel } of run) {
    if (channel !== input && channel.producer.nature.fedBy !== 'input') break;
    channel.untilCompiler = 0;
  }
  input.useShortcut(Code && new Fusion(run, Code), Own === undefined ? wait : 0);
}

/** Counts the values that have been sent, and gives the tier's code if there is any by now. */
function codeFor(run: Run, tier: Tier, sent: number): CodeClass | undefined {
  const shape = shapeOf(run, tier);
  if (shape.Code !== undefined) return shape.Code;
  shape.sent += sent;
  const isBusy = shape.sent + stillToCome(run[0].channel) >= tuning.threshold;
  if (isBusy && tuning.mayGenerateCode) shape.Code = makeCode(run, tier);
  return shape.Code;
}

function makeCode(run: Run, tier: Tier): CodeClass | undefined {
  // Engines share what they learn between equal texts, so each has a number in it.
  const text = new CodeWriter(run, tier, compiledCount++).write();
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- made of our own templates alone
    return (new Function('helpers', text) as (given: typeof helpers) => CodeClass)(helpers);
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    // Code generation is forbidden here, so the plain stages do it all.
    tuning.mayGenerateCode = false;
    return undefined;
  }
}
