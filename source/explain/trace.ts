import type { Channel } from '../core/channel';
import { feedsOf } from '../core/graph';
import { PipelineStage } from '../operators/transforming/pipeline-stage';
import { Stream, tracer } from '../stream/stream';
import { networkOf } from './graph';

export interface Process {
  env: Record<string, string | undefined>;
  on(event: 'exit', listener: () => void): unknown;
}

/** Remembers where each stream is made, and at exit explains those unfinished. */
export function traceStreams(process: Process): void {
  // Held strongly, since a pipeline that has stopped for good is often referred to by nothing else.
  let streams: Stream<unknown>[] = [];
  let limit = 1024;
  tracer.onStream = (stream) => {
    const site = callSite();
    if (site !== undefined) stream._channel.producer.site = site;
    if (streams.length >= limit) {
      streams = unfinished(streams);
      limit = streams.length * 2 + 1024;
    }
    streams.push(stream);
  };
  process.on('exit', () => {
    for (const text of explainEach(unfinished(streams)))
      console.error(`STRATH: the process is exiting with an unfinished pipeline\n${text}\n`);
  });
}

/** The first place on the stack that is neither in the library nor in the runtime. */
function callSite(): string | undefined {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 50;
  const { stack = '' } = new Error();
  Error.stackTraceLimit = stackTraceLimit;
  const [own = '', ...places] = Array.from(
    stack.matchAll(/^ +at (?:.*? \()?(.*:\d+:\d+)\)?$/gm),
    ([, place]) => place,
  );
  const library = own.replace(/(explain.trace|shared.deferred)\.[^\\/]*$/, '');
  return places.find((place) => !place?.startsWith(library) && !place?.startsWith('node:'));
}

/** Leaves out what is over, what a reader left on purpose, and pipelines that have only served as recipes. */
function unfinished(streams: Stream<unknown>[]): Stream<unknown>[] {
  const excused = new Set<Channel>();
  const open = streams.filter((stream) => !stream.ended || stream._lingering !== undefined);
  for (const stream of open) {
    const [outlet, { producer }] = [stream._outlet(), stream._channel];
    const isLeft = outlet.leftBy !== undefined;
    if (isLeft || (producer instanceof PipelineStage && !producer.isBuilt)) excused.add(outlet);
  }
  for (const channel of excused) {
    for (const item of channel.waiting()) if (item instanceof Stream) excused.add(item._outlet());
    for (const feed of feedsOf(channel)) excused.add(feed);
  }
  return open.filter((stream) => !excused.has(stream._outlet()));
}

/** One explanation for each network, as seen from a stream that is being read, if there is one. */
function explainEach(streams: Stream<unknown>[]): string[] {
  const covered = new Set<Channel>();
  const newestFirst = streams.toReversed();
  return [...newestFirst.filter(({ paused }) => !paused), ...newestFirst].flatMap((stream) => {
    if (covered.has(stream._channel)) return [];
    for (const channel of networkOf(stream._channel)) covered.add(channel);
    return stream.explain();
  });
}
