import type { Channel } from '../core/channel';
import { tuning } from '../core/tuning';
import { helpers } from './generated/templates';
import { keyOf, type Run, runFrom } from './run';
import { CodeWriter, type Factory } from './writer';
// In a real program the one call to `map`'s callback sees every pipeline's, so the JavaScript engine
// inlines none. A run of stages that has proved busy gets code of its own, in which it can.

/** The runs that have the same stages with the same callbacks: one place in the program. */
interface Shape {
  /** How many values they have carried with no code of their own. */
  sent: number;
  factory: Factory | undefined;
}

/** Past so many shapes, the one that was used longest ago is forgotten. */
const MOST_SHAPES = 1024;

/** After its first look at a channel, the compiler waits this many times as long for the next. */
const PATIENCE = 16;

/** The most recently used comes last. */
const shapes = new Map<string, Shape>();
const looked = new WeakSet<Channel>();
let compiledCount = 0;

/** Gives a busy channel a shortcut, once runs of its shape have carried enough to pay for one. */
export function compile(input: Channel): void {
  const run = runFrom(input);
  if (run.stages.length === 0) return;
  const shape = shapeOf(keyOf(run));
  const wait = tuning.interval * PATIENCE;
  if (shape.factory === undefined) {
    shape.sent += looked.has(input) ? wait : tuning.interval;
    if (shape.sent >= tuning.threshold) shape.factory = makeFactory(run);
  }
  // The first channel counts for the whole run, unless a later one carries more.
  for (const channel of run.channels) channel.countdown = wait + 1;
  if (shape.factory === undefined) looked.add(input);
  const drop = (): void => {
    input.useShortcut(undefined, tuning.interval);
  };
  input.useShortcut(shape.factory?.(run, drop), wait);
}

function shapeOf(key: string): Shape {
  const shape = shapes.get(key) ?? { sent: 0, factory: undefined };
  shapes.delete(key);
  shapes.set(key, shape);
  if (shapes.size > MOST_SHAPES) shapes.delete(shapes.keys().next().value as string);
  return shape;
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
