import type { Channel } from '../core/channel';
import type { Producer, Sink } from '../core/protocol';
import { isObject } from '../support/guards';
import { templates } from './generated/templates';
import type { Template } from './template';
/** A stage as the compiler sees it: it may have a callback, something that is given to that, and a box. */
export interface Compilable {
  callback?: unknown;
  readonly given?: unknown;
  /** Holds a running total. */
  box?: { memo: unknown };
  readonly output?: Channel;
}

/** The stages that a channel's values go through, for as far as there are templates. */
export interface Run {
  /** Each channel is read by the stage in the same place of `stages`. */
  readonly channels: Channel[];
  readonly stages: (Compilable & Sink<unknown>)[];
  /** What writes to the first channel. */
  readonly source: Compilable & Producer;
}

/** Longer code is optimised later, or not at all. The rest of a chain becomes a run of its own. */
const LONGEST_RUN = 16;

export function runFrom(input: Channel): Run {
  const run: Run = { channels: [], stages: [], source: input.producer };
  for (
    let channel: Channel | undefined = input;
    channel?.sink !== undefined && run.stages.length < LONGEST_RUN;
  ) {
    const stage: Sink<unknown> = channel.sink;
    run.channels.push(channel);
    run.stages.push(stage);
    channel = templateOf(stage, 'value')?.[1].includes('$send') === true ? stage.output : undefined;
  }
  return run;
}

export function templateOf(receiver: object, method: string): Template | undefined {
  return templates.get(Reflect.get(receiver, method));
}

/** A text that is the same for runs that come from the same place in the program. It never gets into code. */
export function keyOf({ source, stages }: Run): string {
  let key = '';
  for (const stage of [source, ...stages]) {
    const { callback, given } = stage;
    const hasTemplate = templateOf(stage, 'value') !== undefined;
    key += `${numberOf(stage.constructor)}${hasTemplate ? '+' : '-'}${markOf(callback)} ${markOf(given)}\0`;
    if (!isObject(given) || Object.getPrototypeOf(given) !== Object.prototype) continue;
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(given)))
      key += name + (typeof value === 'function' ? markOf(value) : '');
  }
  return key;
}

/** A callback is known by its text, as each call of the function around it makes a new closure. */
function markOf(value: unknown): string {
  if (templates.has(value)) return `#${numberOf(value)}`;
  if (typeof value === 'function') return Function.prototype.toString.call(value);
  return typeof value === 'string' ? value : '';
}

const numbers = new Map<unknown, number>();

/** A number for each class of stage, and each step. Their names would not do, as a minifier may give two the same. */
function numberOf(known: unknown): number {
  if (!numbers.has(known)) numbers.set(known, numbers.size);
  return numbers.get(known) as number;
}
