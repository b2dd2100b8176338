// Runs a few requests at once, each in an async context of its own, sharing a limiter and perhaps a source. An
// async callback, and what its result sets going, must run in the context in which its consumer was started.
import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { PassThrough, Writable } from 'node:stream';
import type { Dice } from '../dice';
import type { Scene } from '../scene';
import type { Numbers } from '../world';
import { callingLinks, linkOf, links, type Tools } from './links';
import { namesOf, subjectOf } from './trial';

const VALUES = [0, 1, 2, 3, 4];

/** Sends the values from a context that is no request's, and then the end. */
type Feed = (send: (value: number) => unknown, end: () => unknown) => void;

type Sharing = 'fork' | 'broadcast';

function written({ _ }: Tools, feed: Feed): Numbers {
  const stream = _<number>();
  feed(stream.write.bind(stream), () => stream.end());
  return stream;
}

const sources = {
  array: ({ _ }) => _(VALUES),
  writes: written,
  events({ _ }, feed) {
    const emitter = new EventEmitter();
    const stream = _<number>('value', emitter);
    feed(emitter.emit.bind(emitter, 'value'), () => stream.end());
    return stream;
  },
  'Node stream'({ _ }, feed) {
    const stream = new PassThrough({ objectMode: true });
    feed(stream.write.bind(stream), () => stream.end());
    return _<number>(stream);
  },
  'fork of a shared stream': (_tools, _feed, shared) => shared('fork').fork(),
  'subscriber to a broadcast': (_tools, _feed, shared) => shared('broadcast').fork(),
  unfold: ({ _, work, limiter }) =>
    _.unfold(0, (index) => work(index).then(() => (index < 4 ? ([index, index + 1] as const) : undefined)), {
      limiter,
    }),
} satisfies Record<string, (tools: Tools, feed: Feed, shared: (way: Sharing) => Numbers) => Numbers>;

const consumers = {
  done: (s) => s.done(),
  forEach: (s, { work }) => s.forEach(work),
  'forEach with a limiter': (s, { work, limiter }) => s.forEach(work, { limiter }),
  reduceAsync: (s, { work }) => s.reduceAsync(0, (_memo, value) => work(value)).toPromise(),
  async 'for await'(s, { work }) {
    for await (const value of s) await work(value);
  },
  pipeTo: (s) => s.pipeTo(new Writable({ objectMode: true, write: (_value, _encoding, done) => done() })),
  each: (s) => new Promise<void>((resolve) => s.each(() => {}).done(resolve)),
} satisfies Record<string, (s: Numbers, tools: Tools) => Promise<unknown>>;

function draw(dice: Dice) {
  const link = () => ({
    // What comes before a broadcast works for all of its subscribers, and so in the context of none.
    name: dice.oneOf(
      Object.keys(dice.oneIn(2) ? callingLinks : links).filter((name) => name !== 'broadcast'),
    ),
    n: dice.between(1, 4),
  });
  return {
    requests: dice.listOf(1, 3, () => ({
      source: dice.oneOf(namesOf(sources)),
      links: dice.listOf(0, 3, link),
      consumer: dice.oneOf(namesOf(consumers)),
      /** As when a chain is made at start-up, and read by a request. */
      isBuiltElsewhere: dice.oneIn(3) || undefined,
    })),
    limiter: { concurrency: dice.between(1, 3), rate: dice.maybe(3, () => ({ count: 2, per: 3 })) },
    waits: dice.listOf(1, 3, () => dice.oneOf([1, -1, 0, 4])),
    gap: dice.oneOf([1, 0, 6]),
  };
}

async function run(plan: ReturnType<typeof draw>, scene: Scene): Promise<void> {
  const { clock, library } = scene;
  const { _, formats } = library;
  const storage = new AsyncLocalStorage<string>();
  const limiter = _.limiter(plan.limiter);
  let [calls, finished] = [0, 0];
  const shared: Partial<Record<Sharing, Numbers>> = {};

  const feed: Feed = (send, end) =>
    storage.run('the feed', () => {
      for (const value of VALUES) clock.schedule(() => send(value), 1 + value * plan.gap);
      clock.schedule(end, 1 + VALUES.length * plan.gap);
    });

  function serve(request: (typeof plan.requests)[number], name: string) {
    function check(rule: string, place: string) {
      const detail = `${place} of ${name} ran as ${storage.getStore() ?? 'nobody'}`;
      scene.note(detail);
      scene.expect(storage.getStore() === name, rule, detail);
    }
    const toolsFor = (place: string, n = 1): Tools => ({
      ...{ _, formats, n, limiter },
      work(value) {
        check('an async callback ran in the wrong context', place);
        return scene.sleep(plan.waits[calls++ % plan.waits.length] as number).then(() => value);
      },
    });
    const build = () =>
      request.links.reduce(
        (stream, link) => {
          const next = linkOf(link)(stream, toolsFor(link.name, link.n));
          if (!(link.name in callingLinks)) return next;
          return next.tap(() => check("a call's result went on in the wrong context", link.name));
        },
        sources[request.source](
          toolsFor(request.source),
          feed,
          (way) =>
            (shared[way] ??= written(toolsFor(''), feed).through((s) =>
              way === 'fork' ? s : s.broadcast(),
            )),
        ),
      );
    const chain = storage.run(request.isBuiltElsewhere ? 'the start-up' : name, build);
    const read = () => consumers[request.consumer](chain, toolsFor(request.consumer));
    return () => void storage.run(name, read).then(() => finished++);
  }

  await scene.settle(() => {
    for (const start of plan.requests.map((request, index) => serve(request, `request ${index}`))) start();
  });
  // While one is enabled, every promise of the process is slower.
  storage.disable();
  scene.expect(finished === plan.requests.length, 'a consumer never finished', '');
}

export const context = subjectOf({ name: 'context', draw, run });
