// Runs a chain whose work takes time but never waits for anything. With an async step, it must give the event
// loop a turn about every 20 ms. With none, it must be over when the call of its consumer returns.
import type { _ } from '../../support';
import type { Dice } from '../dice';
import type { Scene } from '../scene';
import type { Numbers } from '../world';
import { callingLinks, type Link, linkOf, synchronousLinks, type Tools } from './links';
import { namesOf, subjectOf } from './trial';

/** In milliseconds. It leaves room for a library that reads the clock only now and then. */
const LONGEST_STRETCH = 60;
/** Each takes a millisecond. */
const COUNT = 150;

const sources = {
  range: ({ _ }) => _.range(0, COUNT),
  unfold: ({ _, work }) =>
    _.unfold(0, (index) =>
      work(index).then(() => (index < COUNT ? ([index, index + 1] as const) : undefined)),
    ),
  'async generator'({ _ }) {
    async function* generate() {
      for (let index = 0; index < COUNT; index++) yield index;
    }
    return _(generate());
  },
  'async push and next'({ _, work }) {
    let count = 0;
    return _<number>(async (push: _.Push<number>, next: () => void) => {
      push(null, await work(count++));
      if (count < COUNT) next();
      else push(null, _.nil);
    });
  },
} satisfies Record<string, (tools: Tools) => Numbers>;

const asynchronous: Record<string, Link> = {
  ...callingLinks,
  'flatMap to promises': (s, { work }) => s.flatMap((value) => work(value)),
  'parallel promises': (s, { work, n }) => s.map((value) => work(value)).parallel(n),
  'merged promises': (s, { work, n }) => s.map((value) => work(value)).mergeWithLimit(n),
  'consume with an async handler': (s, { _, work }) =>
    s.consume<number>(async (error: Error | null, value, push, next) => {
      push(error, _.isNil(value) ? value : await work(value));
      if (!_.isNil(value)) next();
    }),
};

const consumers = {
  each: (s, _tools, end) => s.each(() => {}).done(end),
  forEach: (s, { work }, end) => s.forEach(work).then(end),
  reduceAsync: (s, { work }, end) => s.reduceAsync(0, (_memo, value) => work(value)).done(end),
  async 'for await'(s, { work }, end) {
    for await (const value of s) await work(value);
    end();
  },
} satisfies Record<string, (s: Numbers, tools: Tools, end: () => void) => unknown>;

function draw(dice: Dice) {
  const linksFrom = (table: object, most: number) =>
    dice.listOf(0, most, () => ({ name: dice.oneOf(Object.keys(table)), n: dice.between(1, 4) }));
  return {
    source: dice.oneIn(4) ? dice.oneOf(namesOf(sources)) : 'range',
    before: linksFrom(synchronousLinks, 1),
    calls: linksFrom(asynchronous, 2),
    after: linksFrom(synchronousLinks, 1),
    consumer: dice.oneIn(3) ? dice.oneOf(namesOf(consumers)) : 'each',
  };
}

async function run(plan: ReturnType<typeof draw>, scene: Scene): Promise<void> {
  const { clock, library } = scene;
  const { _, formats } = library;
  const isSynchronous = plan.source === 'range' && plan.calls.length === 0 && plan.consumer === 'each';
  // As the manual of `through` says, a pipeline whose source is forked starts a turn later.
  const startsLater = plan.before[0]?.name === 'fork' && plan.after[0]?.name === 'pipeline';
  const toolsFor = (n: number): Tools => ({
    _,
    formats,
    n,
    limiter: _.limiter({ concurrency: n }),
    work: async (value) => value,
  });
  let [isOver, count, stretch, longest] = [false, 0, 0, 0];

  /** Takes a millisecond, in which no timer can fire. */
  function toil() {
    clock.now++;
    count++;
    if (stretch++ === 0) clock.schedule(() => (stretch = 0));
    longest = Math.max(longest, stretch);
  }

  await scene.settle(() => {
    const extend = (start: Numbers, chain: typeof plan.after) =>
      chain.reduce(
        (stream, link) => (asynchronous[link.name] ?? linkOf(link))(stream, toolsFor(link.n)),
        start,
      );
    const called = extend(sources[plan.source](toolsFor(1)), [...plan.before, ...plan.calls]);
    void consumers[plan.consumer](extend(called.tap(toil), plan.after), toolsFor(1), () => (isOver = true));
    scene.expect(
      isOver || !isSynchronous || startsLater,
      'a synchronous chain did not finish at once',
      `${count} values had come`,
    );
  });
  scene.expect(isOver && count === COUNT, 'a busy chain never finished', `${count} values came`);
  const isFair = isSynchronous || longest <= LONGEST_STRETCH;
  scene.expect(isFair, 'an async chain kept the event loop from turning', `for ${longest} ms`);
}

export const fairness = subjectOf({ name: 'fairness', draw, run });
