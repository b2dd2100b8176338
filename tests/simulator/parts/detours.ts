// Operators whose values go out of the chain and come back: through another stream, or down several branches.
import { digest, fromAll, fromEach, inAnyOrder, same } from '../model';
import type { Part } from '../part';
import type { Numbers } from '../world';
import type { Operator } from '.';
import { nodeTransform, nodeWritable, sharedWritable, webWritable } from './foreign';
import { EARLY, isOdd } from './synchronous';

const OUTSIDE: Operator['traits'] = ['leaves the library'];
const JOINS: Operator['traits'] = ['joins', 'splits'];

const slowly = (s: Numbers, p: Part) => s.mapAsync(p.task((value: number) => value));

/** A step that has something open while it runs. */
const copier = (p: Part) =>
  async function* (source: Numbers) {
    const resource = p.open();
    try {
      for await (const value of source) yield p.callback(Number)(value);
    } finally {
      await resource.cleanUp();
    }
  };

/** One value, from streams that hand over to one another as a recursive program's do. */
function nested(value: number, p: Part, depth: number): Numbers {
  if (depth === 0) return p._([value]);
  const deeper = () => nested(value, p, depth - 1);
  return isOdd(depth) ? p._<number>([]).concat(deeper()) : p._.of(0).flatMap(deeper);
}

const oddFirst = fromAll((all) => [...all.filter(isOdd), ...all.filter((value) => !isOdd(value))]);

const throughStreams: Record<string, Operator> = {
  'flatMap, nested': {
    build: (s, p) => s.flatMap((value) => nested(value, p, p.n + 1)),
    model: same,
  },
  'through a function': { build: (s, p) => s.through((source) => slowly(source, p)), model: same },
  'through a stream': { build: (s, { _ }) => s.through(_<number>()), model: same },
  'through a Node stream': {
    build: (s, p) => s.through<number>(nodeTransform(p)),
    model: same,
    traits: OUTSIDE,
  },
  'through a web stream': {
    build: (s) => s.through(new TransformStream<number, number>()),
    model: same,
    traits: OUTSIDE,
  },
  pipeline: { build: (s, p) => s.through(p._.pipeline((source: Numbers) => slowly(source, p))), model: same },
  'pipeline that finishes early': {
    build: (s, { _, n }) => s.through(_.pipeline((source: Numbers) => source.take(n))),
    model: fromAll((all, n) => all.slice(0, n)),
    traits: EARLY,
  },
  'pipeline with a Node stream': {
    build: (s, p) =>
      s.through(p._.pipeline<number, number>(nodeTransform(p), (source: Numbers) => source.map(Number))),
    model: same,
    traits: OUTSIDE,
  },
  // The name keeps it from the releases before toNodeTransform, which take no such step.
  'pipeline with a generator, new with toNodeTransform': {
    build: (s, p) => s.through(p._.pipeline(copier(p))),
    model: same,
    traits: OUTSIDE,
  },
  toNodeTransform: {
    build: (s, p) =>
      s.through<number>(
        p._.pipeline((source: Numbers) => slowly(source, p)).toNodeTransform({ highWaterMark: p.n }),
      ),
    model: same,
    traits: OUTSIDE,
  },
  toWebTransform: {
    build: (s, p) => s.through(p._.pipeline((source: Numbers) => slowly(source, p)).toWebTransform()),
    model: same,
    traits: OUTSIDE,
  },
  'pipe to a stream': {
    build: (s, p) => s.on('error', p.swallow).pipe(p._<number>()),
    model: same,
    traits: OUTSIDE,
  },
  'pipe through many streams': {
    build: (s, p) =>
      Array.from({ length: 4 + p.n * 2 }).reduce<Numbers>(
        (last) => last.on('error', p.swallow).pipe(p._<number>()),
        s,
      ),
    model: same,
    traits: OUTSIDE,
  },
  'pipe to a pipeline': {
    build: (s, p) => s.on('error', p.swallow).pipe(p._.pipeline((source: Numbers) => slowly(source, p))),
    model: same,
    traits: OUTSIDE,
  },
  'pipe to a Node stream': {
    build: (s, p) => p._<number>(s.on('error', p.swallow).pipe(nodeTransform(p))),
    model: same,
    traits: OUTSIDE,
  },
  duplex: {
    build(s, p) {
      const transform = nodeTransform(p);
      return s.through(p.world.library.node.duplex<number, number>(transform, transform));
    },
    model: same,
    traits: OUTSIDE,
  },
  'toNodeStream and back': {
    build: (s, { _, n }) => _<number>(s.toNodeStream({ objectMode: true, highWaterMark: n })),
    model: same,
    traits: OUTSIDE,
  },
  'toWebStream and back': { build: (s, { _ }) => _(s.toWebStream()), model: same, traits: OUTSIDE },
  'for await and back': { build: (s, { _ }) => _(s[Symbol.asyncIterator]()), model: same, traits: OUTSIDE },
};

const copying: Record<string, Operator> = {
  'tee to a Node stream': {
    build(s, p, copy) {
      const reader = copy();
      const destination = nodeWritable(p, reader.value).on('finish', reader.end).on('close', reader.stop);
      return s
        .errors<number>((error, push) => (p.reachesEveryReader(error) || reader.error(error), push(error)))
        .tee(destination);
    },
    model: same,
  },
  'tee to a web stream': { build: (s, p) => s.tee(webWritable(p, () => {})), model: same },
  'tee with end: false': {
    build: (s, p) =>
      s.tee(
        sharedWritable(p, () => {}),
        { end: false },
      ),
    model: same,
  },
};

const diamonds: Record<string, Operator> = {
  'fork, alone': { build: (s) => s.fork(), model: same, traits: ['splits'] },
  replay: { build: (s, { n }) => s.replay(n + 1).fork(), model: same, traits: ['splits'] },
  broadcast: {
    build: (s, { n }) => s.broadcast({ buffer: n + 1, replay: n }).fork(),
    model: same,
    traits: ['splits'],
  },
  'fork and merge': {
    build: (s, p) => p._([s.fork(), slowly(s.fork(), p)]).merge(),
    model: inAnyOrder(fromEach((value) => [value, value])),
    traits: JOINS,
  },
  'fork and zip': {
    build: (s, p) =>
      s
        .fork()
        .zip(s.fork().tap(() => p.note('passes')))
        .map(digest),
    model: fromEach((value) => [digest([value, value])]),
    traits: [...JOINS, 'finishes early'],
  },
  'fork and parallel': {
    build: (s, { _ }) => _([s.fork(), s.fork()]).parallel(2),
    model: fromAll((all) => [...all, ...all]),
    traits: JOINS,
  },
  'partition and merge': {
    build: (s, p) => p._(s.partition(p.callback(isOdd))).merge(),
    model: inAnyOrder(),
    traits: JOINS,
  },
  'partition and parallel': {
    build: (s, p) => p._(s.partition(p.callback(isOdd))).parallel(2),
    model: oddFirst,
    traits: JOINS,
  },
  'partition, a pipe and parallel': {
    build(s, p) {
      const [odd, even] = s.partition(isOdd);
      return p._([p._<number>(odd.on('error', p.swallow).pipe(nodeTransform(p))), even]).parallel(2);
    },
    model: oddFirst,
    traits: [...JOINS, 'leaves the library'],
  },
  'demux and merge': {
    build: (s, p) =>
      s
        .demux(p.callback((value: number) => value % 3))
        .map(([, values]) => values)
        .merge(),
    model: inAnyOrder(),
    traits: JOINS,
  },
  'demux with idle keys': {
    build: (s, { n }) =>
      s
        .demux(isOdd, { idle: n + 1 })
        .map(([, values]) => values)
        .merge(),
    model: inAnyOrder(),
    traits: JOINS,
  },
  'diverge and merge': {
    build: (s, p) =>
      s
        .diverge(p.n + 1)
        .map((lane) => slowly(lane, p))
        .merge(),
    model: inAnyOrder(),
    traits: JOINS,
  },
};

export const detours: Record<string, Operator> = { ...throughStreams, ...copying, ...diamonds };
