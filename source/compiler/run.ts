import type { Channel } from '../core/channel';
import type { Sink } from '../core/protocol';
import { templates } from './generated/templates';
import type { Template } from './template';

/** A stage as the compiler sees it: it may have a callback, something that is given to that, and a box. */
export interface Compilable {
  callback?: unknown;
  readonly given?: unknown;
  /** Holds a running total. */
  box?: { memo: unknown };
}

/** One stage of a run, and the channel that it reads. */
export interface Part {
  readonly channel: Channel;
  readonly stage: Compilable & Sink<unknown>;
  /** True if the channel is monitored, so that its values must be counted. */
  readonly isCounted: boolean;
}

/** The stages that a channel's values go through, for as far as there are templates. Each fork starts a run of its own. */
export type Run = readonly [first: Part, ...rest: Part[]];

/** Code is `shared` by all runs with the same kinds of stage, or is the `own` of those with the same callbacks too. */
export type Tier = 'shared' | 'own';

/** Longer code is optimised later, or not at all. The rest of a chain becomes a run of its own. */
const LONGEST_RUN = 16;

export function runFrom(input: Channel): Run | undefined {
  const run: Part[] = [];
  let channel: Channel | undefined = input;
  while (channel?.sink !== undefined && run.length < LONGEST_RUN) {
    const stage: Sink<unknown> = channel.sink;
    run.push({ channel, stage, isCounted: channel.meter !== undefined });
    channel = goesStraightOn(stage) ? stage.output : undefined;
  }
  return run.length === 0 ? undefined : (run as unknown as Run);
}

/** True if the stage's values reach its output at just one place in its template. */
function goesStraightOn(stage: Sink<unknown>): boolean {
  const body = templateOf(stage, 'value')?.[1];
  return body !== undefined && body.includes('$send') && !body.includes('.send(');
}

export function templateOf(receiver: object, method: string): Template | undefined {
  return templates.get(Reflect.get(receiver, method));
}
