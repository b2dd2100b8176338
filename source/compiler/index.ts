import type { Channel } from '../core/channel';
import { tuning } from '../core/tuning';
import { Lender } from '../stages/lane';
import { helpers } from './generated/templates';
import { type Run, runFrom } from './run';
import { shapeOf } from './shapes';
import { CodeWriter, type Factory } from './writer';
// In a real program the one call to `map`'s callback sees every pipeline's, so the JavaScript engine
// inlines none. A run of stages that has proved busy gets code of its own, in which it can.

/** After its first look at a channel, the compiler waits this many times as long for the next. */
const PATIENCE = 32;

/** A pipeline that has not run before may never run again, so compiling has to pay within that one run. */
const FIRST_RUN_FACTOR = 4;

const looked = new WeakSet<Channel>();
let compiledCount = 0;

/** Gives a busy channel a shortcut, once runs of its shape have carried enough to pay for one. */
export function compile(input: Channel): void {
  const run = runFrom(input);
  if (run === undefined) return;
  const shape = shapeOf(run);
  const wait = tuning.interval * PATIENCE;
  if (shape.factory === undefined) {
    const isNew = !looked.has(input);
    shape.sent += isNew ? tuning.interval : wait;
    if (isNew) shape.runs++;
    looked.add(input);
    const { producer } = input;
    const ahead = producer instanceof Lender ? producer.remaining : 0;
    const threshold = tuning.threshold * (shape.runs > 1 ? 1 : FIRST_RUN_FACTOR);
    if (shape.sent + ahead >= threshold) shape.factory = makeFactory(run);
  }
  // The first channel counts for the whole run, unless a later one carries more.
  for (const { channel } of run) if (channel.countdown !== 0) channel.countdown = wait + 1;
  const drop = (): void => {
    input.useShortcut(undefined, tuning.interval);
  };
  input.useShortcut(shape.factory?.(run, drop), shape.factory === undefined ? wait : 0);
}

function makeFactory(run: Run): Factory | undefined {
  // Engines share what they learn between equal texts, so each gets a number.
  const code = `${new CodeWriter(run).write()} // ${compiledCount++}`;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- made of our own templates alone
    return (new Function('helpers', code) as (given: typeof helpers) => Factory)(helpers);
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    // Code generation is forbidden here, so the plain stages do it all.
    tuning.compile = undefined;
    return undefined;
  }
}
