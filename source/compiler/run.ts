import type { Channel } from '../core/channel';
import type { Sink } from '../core/protocol';
import { Hub } from '../stream/hub';
import { LINKS } from './templates';

/** One stage of a run. */
export interface Part {
  /** The channel that it reads. */
  readonly channel: Channel;
  readonly sink: Sink<unknown> & { readonly callback?: unknown };
  /** The places in the run of the stages that it feeds. */
  readonly next: number[];
  /** A hub's list of its branches, which is replaced when they change. */
  readonly receivers: Channel[] | undefined;
}

const LONGEST_RUN = 16;

/** The stages that a channel's values go through, for as far as there are templates. Forks make it a tree. */
export function runFrom(input: Channel): Part[] {
  const run = [partOf(input)];
  for (const { next, receivers, sink } of run) {
    const onward = receivers ?? (LINKS.has(sink.constructor) ? [sink.output as Channel] : []);
    const fits = run.length + onward.length <= LONGEST_RUN;
    if (fits && onward.every((channel) => channel.sink !== undefined))
      for (const channel of onward) next.push(run.push(partOf(channel)) - 1);
  }
  return run;
}

function partOf(channel: Channel): Part {
  const sink = channel.sink as Sink<unknown>;
  const isFork = sink instanceof Hub && sink.output.sink === undefined && sink.recent === undefined;
  return { channel, sink, next: [], receivers: isFork ? sink.listBranches() : undefined };
}
