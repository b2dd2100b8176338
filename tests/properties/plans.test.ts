// Streams that are read in place against the same streams with real stages.
import test from 'ava';
import fc from 'fast-check';
import { _, boom, range } from '../support';
import { withCompiler } from '../support/compiler';
import { seeded } from '../support/properties';
import { combiners, operators } from './operators';
import { programs, run } from './programs';
import { readers } from './readers';
import { sources } from './sources';
import { type Numbers, traceOf, type World } from './world';

async function bothTraces(program: (world: World) => void) {
  const trace = () => traceOf(_, program);
  return [
    await withCompiler({ compile: undefined, makesPlans: true }, trace),
    await withCompiler({ compile: undefined, makesPlans: false }, trace),
  ] as const;
}

const names = (table: object) => fc.constantFrom(...Object.keys(table));

test.serial('random programs make the same calls in the same order', async (t) => {
  const vocabulary = {
    sources: Object.keys(sources),
    operators: Object.keys(operators),
    combiners: Object.keys(combiners),
    readers: Object.keys(readers),
  };
  const property = fc.asyncProperty(programs(vocabulary), async (program) => {
    t.deepEqual(...(await bothTraces((world) => run(world, program))));
  });
  await fc.assert(property, seeded(300));
});

/** What a callback may do to any stream that it knows of, an inner one in flight included. */
const meddlings: Record<string, (stream: Numbers, world: World) => unknown> = {
  observe: (s, world) => s.observe().errors(world.logger('observed')).each(world.logger('observed')),
  listen: (s, world) => s.on('error', world.logger('error')).on('end', world.logger('end')),
  explain: (s) => s.explain(),
  look: (s, world) => world.logger('ended')(s.ended),
  pause: (s) => setTimeout(s.resume.bind(s.pause()), 1),
  destroy: (s) => s.destroy(),
  fail: (s, world) => s.on('error', world.logger('error')).destroy(boom),
  end: (s) => s.end(),
  throw: () => {
    throw new Error('thrown');
  },
};

interface Scene {
  /** Is called by every callback, and gives its value back. */
  visit: (value: number) => number;
  /** Lets the callbacks meddle with a stream. */
  know: (stream: Numbers) => Numbers;
}

/** Answers at once, later, with an error or twice as late, as the value says. */
const taskOf = ({ visit }: Scene) =>
  _.wrapCallback((value: number, done: (error: Error | null, result: number) => void) => {
    const answer = () => done(value % 7 === 5 ? boom : null, value + 1);
    if (visit(value) % 3 === 0) answer();
    else setTimeout(answer, value % 4);
  });

/** A call, and then the steps that the value picks. */
const taskWithSteps = (scene: Scene) => (value: number) => {
  const following =
    [['map'], ['filter', 'map'], ['mapToNil', 'errors'], ['stopOnError', 'filter']][value % 4] ?? [];
  return following.reduce(
    (stream, name) => scene.know(steps[name]?.(stream, scene) as Numbers),
    scene.know(taskOf(scene)(value)),
  );
};

const steps: Record<string, (stream: Numbers, scene: Scene) => Numbers> = {
  map: (s, { visit }) => s.map((value) => visit(value) + 1),
  mapToNil: (s, { visit }) => s.map((value) => (visit(value) === 6 ? _.nil : value)),
  filter: (s, { visit }) => s.filter((value) => visit(value) % 3),
  uniq: (s, { visit }) => s.uniqOn((value) => visit(value) >> 1),
  reduce: (s, { visit }) => s.reduce(0, (sum, value) => sum + visit(value)),
  slice: (s) => s.slice(1, 5),
  head: (s) => s.head(),
  pipeline(s, { visit }) {
    const reused = _.pipeline(_.map(visit), _.drop(1), (inner: Numbers) =>
      inner.filter((value) => value !== 4),
    );
    _([]).through(reused);
    return s.through(reused);
  },
  slowly: (s) => s.ratelimit(1, 1),
  inner: (s, { know, visit }) =>
    s.flatMap((value) =>
      know(
        know(_([value, 1, 2]))
          .map(visit)
          .take(2),
      ),
    ),
  series: (s, scene) => s.flatMap((value) => scene.know(taskOf(scene)(value))),
  parallel: (s, scene) => s.map((value) => scene.know(taskOf(scene)(value))).parallel(3),
  seriesWithSteps: (s, scene) => s.flatMap(taskWithSteps(scene)),
  parallelWithSteps: (s, scene) => s.map(taskWithSteps(scene)).parallel(3),
  merge: (s, scene) => s.map((value) => scene.know(taskOf(scene)(value))).merge(),
  mergeWithSteps: (s, scene) => s.map(taskWithSteps(scene)).mergeWithLimit(3),
  errors: (s, { visit }) => s.errors((_error, push) => push(null, visit(0))),
  stopOnError: (s, { visit }) => s.stopOnError(() => visit(0)),
};

const consumers: Record<string, (stream: Numbers, world: World, scene: Scene) => unknown> = {
  each: (s, world, { visit }) => s.each(visit).errors(world.logger('error')).done(world.logger('done')),
  toArray: (s, world) => s.toArray(world.logger('array')),
  promise: (s, world) => s.toArray().then(world.logger('array'), world.logger('rejected')),
  toCallback: (s, world) => s.toCallback(world.logger('callback')),
};

test.serial(
  'whatever a callback does to a stream in mid-run, or the program afterwards, has the same outcome',
  async (t) => {
    const acts = fc.array(fc.record({ call: fc.nat(14), target: fc.nat(7), what: names(meddlings) }), {
      maxLength: 2,
    });
    const chains = fc.array(names(steps), { maxLength: 3 });
    const property = fc.asyncProperty(
      chains,
      names(consumers),
      acts,
      fc.nat(3),
      async (chain, consumer, due, reread) => {
        // A pause by hand lasts until the reader has been busy, and `parallel` is busy for a moment after each lane.
        fc.pre(
          !chain.some((name) => name.startsWith('parallel')) || due.every(({ what }) => what !== 'pause'),
        );
        const program = (world: World) => {
          const known = [_(range(8))];
          let calls = 0;
          const meddle = (value: number) => {
            calls++;
            for (const { target, what } of due.filter(({ call }) => call === calls))
              meddlings[what]?.(known.at(-1 - (target % known.length)) as Numbers, world);
            return value;
          };
          const scene = {
            visit: world.spy('visit', meddle),
            know: (stream: Numbers) => (known.push(stream), stream),
          };
          const last = chain.reduce(
            (stream, name) => scene.know(steps[name]?.(stream, scene) as Numbers),
            known[0] as Numbers,
          );
          const again = known[reread % known.length] as Numbers;
          setTimeout(() => void again.toArray().then(world.logger('again'), world.logger('refused')), 100);
          consumers[consumer]?.(last, world, scene);
        };
        // When a promise's callback is logged depends on which other timers the fake clock has.
        const untimed = (trace: string[]) =>
          trace.map((line) => line.replace(/^((?:again|refused|array|rejected).*) at \d+$/s, '$1'));
        const [planned, plain] = (await bothTraces(program)).map(untimed);
        if (JSON.stringify(planned) !== JSON.stringify(plain))
          throw new Error(`${JSON.stringify(planned)}\n${JSON.stringify(plain)}`);
      },
    );
    await t.notThrowsAsync(fc.assert(property, { ...seeded(1500), includeErrorInReport: true }));
  },
);

test.serial('a short chain that nothing touches is read with no stages', async (t) => {
  const source = _([1, 2, 3]);
  const call = _.wrapCallback((done: (error: null, result: number) => void) => setImmediate(done, null, 1))();
  const inner = _([1]).map(Number);
  t.deepEqual(
    [source.filter(Boolean).take(9).toArraySync(), await _([call, inner]).sequence().toArray()],
    [
      [1, 2, 3],
      [1, 1],
    ],
  );
  t.deepEqual(
    [source, call, inner].map(({ _core }) => _core.isPlan),
    [true, true, true],
  );
});

test.serial('a stream that take has left in place gives the rest to a fork', async (t) => {
  const source = _([1, 2, 3]);
  await source.map(Number).take(1).toArray();
  t.deepEqual(await source.fork().toArray(), [2, 3]);
});

test.serial('an inner chain stops when the outer stream is paused, though it has given nothing', (t) => {
  let calls = 0;
  const outer: Numbers = _([0]).flatMap(() => _(range(9)).filter(() => (calls++, outer.pause(), false)));
  outer.resume();
  t.is(calls, 1);
});

test.serial('parallel goes on after a call has called back twice', async (t) => {
  const answers: (() => void)[] = [];
  const task = _.wrapCallback((n: number, done: (error: null, n: number) => void) => {
    if (n === 2) for (const _time of range(2)) done(null, n);
    else answers.push(() => done(null, n));
  });
  const values = _(range(5)).map(task).parallel(2).toArray();
  t.throws(() => answers.shift()?.(), { code: 'STRATH_AFTER_NIL' });
  for (const answer of answers) answer();
  t.deepEqual(await values, range(5));
});
