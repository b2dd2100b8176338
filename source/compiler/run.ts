import type { Channel } from '../core/channel';
import { isTrunk } from '../core/graph';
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
  /** The place in the run of the part that reads the stage's output, or -1. */
  next: number;
  /** The places of the parts that read its branches. */
  branches: number[] | undefined;
}

/** The stages that a channel's values go through, for as far as there are templates. Forks make it a tree. */
export type Run = readonly [first: Part, ...rest: Part[]];

/** Longer code is optimised later, or not at all. The rest of a chain becomes a run of its own. */
const LONGEST_RUN = 16;

export function runFrom(input: Channel): Run | undefined {
  const run: Part[] = [];
  const add = (channel: Channel | undefined): number =>
    channel?.sink === undefined || run.length === LONGEST_RUN
      ? -1
      : run.push({ channel, stage: channel.sink, next: -1, branches: undefined }) - 1;
  add(input);
  for (const part of run) {
    const { stage } = part;
    const body = templateOf(stage, 'value')?.[1];
    if (body === undefined) continue;
    if (body.includes('$send')) part.next = add(stage.output);
    if (!isTrunk(stage) || stage.branches.size > LONGEST_RUN) continue;
    const branches = stage.outputs().filter((output) => output !== stage.output);
    part.branches = branches.map(add).filter((place) => place !== -1);
  }
  return run.length === 0 ? undefined : (run as unknown as Run);
}

export function templateOf(receiver: object, method: string): Template | undefined {
  return templates.get(Reflect.get(receiver, method));
}
