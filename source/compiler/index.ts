import type { Channel } from '../core/channel';
import { tuning } from '../core/tuning';
import { nil } from '../core/nil';
import type { Shortcut } from '../core/protocol';
import { type Part, runFrom } from './run';
import { writeFactory } from './writer';

// In a real program the one call to `map`'s callback sees every pipeline's, so the JavaScript engine
// inlines none. A run of stages that has proved long gets code of its own, in which it can.

type Factory = (input: Channel, run: Part[], end: typeof nil) => Shortcut<unknown>;

/** The runs that have the same stages with the same callbacks: one place in the program. */
interface Shape {
  sent: number;
  factory?: Factory;
}

const MOST_SHAPES = 256;

const shapes = new Map<string, Shape>();
let compiledCount = 0;

/** Gives a busy channel a shortcut, once runs of its shape have carried enough to pay for one. */
export function compile(input: Channel): void {
  const run = runFrom(input);
  const shape = shapeOf(run);
  shape.sent += tuning.interval;
  if (shape.sent < tuning.threshold) return;
  shape.factory ??= makeFactory(run);
  input.shortcut = shape.factory?.(input, run, nil);
}

/** A callback is known by its text, as each call of the function around it makes a new closure. */
function shapeOf(run: Part[]): Shape {
  let key = '';
  for (const { sink, next } of run) {
    const { callback } = sink;
    key += `${kindOf(sink.constructor)}>${next.length}:${typeof callback === 'function' ? Function.prototype.toString.call(callback) : ''}\0`;
  }
  let shape = shapes.get(key);
  if (shape === undefined) {
    if (shapes.size === MOST_SHAPES) shapes.clear();
    shapes.set(key, (shape = { sent: 0 }));
  }
  return shape;
}

const kinds = new Map<unknown, number>();

/** A number for each class of sink. Their names would not do, as a minifier may give two the same. */
function kindOf(constructor: unknown): number {
  if (!kinds.has(constructor)) kinds.set(constructor, kinds.size);
  return kinds.get(constructor) as number;
}

function makeFactory(run: Part[]): Factory | undefined {
  // Engines share what they learn between equal texts, so each gets a number.
  const code = `${writeFactory(run)} // ${compiledCount++}`;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- made of fixed templates alone
    return (new Function(code) as () => Factory)();
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    // Code generation is forbidden here, so the plain stages do it all.
    tuning.compile = undefined;
    return undefined;
  }
}
