// The compiled path against the plain one. Where code generation is forbidden, both are the plain one.
import assert from 'node:assert';
import test from 'ava';
import fc from 'fast-check';
import { tuning } from '../../source/core/tuning';
import { _, range } from '../support';
import { CAN_COMPILE, compilations, withCompiler } from '../support/compiler';
import { seeded } from '../support/properties';
import { combiners, operators } from './operators';
import { programs, run } from './programs';
import { readers } from './readers';
import { sources } from './sources';
import { type Numbers, traceOf, type World } from './world';

async function bothTraces(program: (world: World) => void, interval = 1) {
  const trace = () => traceOf(_, program);
  return [
    await withCompiler({ interval }, trace),
    await withCompiler({ compile: undefined }, trace),
  ] as const;
}

test.serial('random programs make the same calls in the same order', async (t) => {
  const vocabulary = {
    sources: Object.keys(sources),
    operators: Object.keys(operators),
    combiners: Object.keys(combiners),
    readers: Object.keys(readers),
  };
  const any = fc.oneof(programs(vocabulary), programs({ ...vocabulary, branches: ['fork', 'observe'] }));
  const before = compilations.count;
  await fc.assert(
    fc.asyncProperty(any, async (program) => {
      t.deepEqual(...(await bothTraces((world) => run(world, program))));
    }),
    seeded(500),
  );
  t.is(compilations.count > before, CAN_COMPILE);
});

type Meddling = (stream: Numbers, world: World) => unknown;

const meddlings: Record<string, Meddling> = {
  observe: (s, world) => s.observe().errors(world.logger('observed')).each(world.logger('observed')),
  fork: (s, world) => s.fork().errors(world.logger('forked')).each(world.logger('forked')),
  listen: (s, world) => s.on('data', world.logger('data')),
  pause: (s) => setTimeout(s.resume.bind(s.pause()), 1),
  blink: (s) => s.pause().resume(),
  destroy: (s) => s.destroy(),
  fail: (s) => s.destroy(new Error('destroyed')),
  write: (s) => s.write(100),
  end: (s) => s.end(),
  unshift: (s) => s.unshift(200),
  throw: () => {
    throw new Error('thrown');
  },
};

/** Each calls `visit` with the values that it gets. */
const stages: Record<string, (stream: Numbers, visit: (value: number) => number) => Numbers> = {
  map: (s, visit) => s.map((value) => visit(value) + 1),
  mapToNil: (s, visit) => s.map((value) => (visit(value) === 11 ? _.nil : value)),
  filter: (s, visit) => s.filter((value) => visit(value) % 3),
  scan: (s, visit) => s.scan(0, (sum, value) => sum + visit(value)),
  reduce: (s, visit) => s.reduce(0, (sum, value) => sum + visit(value)),
  refuse: (s, visit) => s.map((value) => (visit(value) % 5 === 4 ? assert.fail('refused') : value)),
  recover: (s) => s.errors((_error, push) => push(null, -1)),
  slice: (s) => s.slice(1, 9),
  flatMap: (s, visit) => s.flatMap((value) => _([value, value]).map(visit)),
  flatMapArray: (s, visit) => s.flatMap((value) => [visit(value), value]),
  concat: (s) => s.concat([1, 2, 3]),
  fork: (s) => s.fork(),
  merge: (s) => _([s, _(range(9)), _(range(4))]).merge(),
  mergeArrays: (s) => s.map((value) => range(value % 5)).merge(),
  batch: (s) => s.batch(2).sequence(),
};

/** A chain of those stages, in which callbacks meddle with the streams at the given calls. */
const meddledWith =
  (chain: string[], due: { call: number; target: number; what: string }[]) => (world: World) => {
    const streams = [_(range(12))];
    let calls = 0;
    const visitor = (name: string) =>
      world.spy(name, (value: number) => {
        calls++;
        for (const { target, what } of due.filter(({ call }) => call === calls))
          meddlings[what]?.(streams[target % streams.length] as Numbers, world);
        return value;
      });
    for (const name of chain)
      streams.push(stages[name]?.(streams.at(-1) as Numbers, visitor(name)) as Numbers);
    (streams.at(-1) as Numbers)
      .on('error', world.logger('error'))
      .each(visitor('each'))
      .done(world.logger('done'));
  };

test.serial('whatever a callback does in mid-run has the same outcome', async (t) => {
  const names = (table: object) => fc.constantFrom(...Object.keys(table));
  const chains = fc.array(names(stages), { minLength: 1, maxLength: 5 });
  const acts = fc.array(fc.record({ call: fc.nat(30), target: fc.nat(5), what: names(meddlings) }), {
    maxLength: 3,
  });
  const property = fc.asyncProperty(chains, acts, fc.constantFrom(1, 2, 5), async (chain, due, interval) => {
    t.deepEqual(...(await bothTraces(meddledWith(chain, due), interval)));
  });
  await fc.assert(property, seeded(1500));
});

test.serial('so it has at each place in a fused run, before and after an error', async (t) => {
  const chain = ['map', 'refuse', 'map', 'recover'];
  for (const what of Object.keys(meddlings))
    for (const target of range(5))
      for (const call of range(22))
        t.deepEqual(...(await bothTraces(meddledWith(chain, [{ call, target, what }]))));
});

test.serial('so it has among merged arrays and their forks', async (t) => {
  const acts = fc.array(
    fc.record({ call: fc.nat(60), target: fc.nat(9), what: fc.constantFrom(...Object.keys(meddlings)) }),
    { maxLength: 3 },
  );
  const property = fc.asyncProperty(
    fc.array(fc.nat(9), { maxLength: 4 }),
    fc.nat(3),
    acts,
    async (lengths, forks, due) => {
      const program = (world: World) => {
        const arrays = lengths.map((length, row) => _(range(length).map((n) => row * 10 + n)));
        const merged = _(arrays).merge();
        const branches = forks === 0 ? [merged] : range(forks).map(() => merged.fork());
        const streams = [...arrays, merged, ...branches];
        let calls = 0;
        const visit = (value: number) => {
          calls++;
          for (const { target, what } of due.filter(({ call }) => call === calls))
            meddlings[what]?.(streams[target % streams.length] as Numbers, world);
          return value;
        };
        for (const branch of branches)
          branch
            .map(world.spy('map', visit))
            .on('error', world.logger('error'))
            .each(world.spy('each', visit))
            .done(world.logger('done'));
      };
      t.deepEqual(...(await bothTraces(program)));
    },
  );
  await fc.assert(property, seeded(1000));
});

test.serial('a short pipeline is left alone, and a long one is compiled once for all its runs', async (t) => {
  const { interval, threshold } = tuning;
  const compiledBy = (count: number) => {
    const before = compilations.count;
    const sums = _.range(0, count)
      .map((n) => n * 3)
      .reduce(0, (sum, n) => sum + n);
    t.deepEqual(sums.toArraySync(), [(count * (count - 1) * 3) / 2]);
    return compilations.count > before;
  };
  const outcomes = await withCompiler({ interval, threshold }, () =>
    [1000, 200_000, 200_000].map(compiledBy),
  );
  t.deepEqual(outcomes, [false, CAN_COMPILE, false]);
});

test.serial('pipelines of the same kinds share one loop, and each keeps its own steps', async (t) => {
  const before = compilations.count;
  const keys = range(40).map((n) => `key${n}`);
  const rows = range(20).map((n) => Object.fromEntries(keys.map((key, index) => [key, n * index])));
  const totalOf = (key: string) =>
    _(rows.values())
      .pluck(key)
      .scan(0, (sum, n) => sum + n)
      .drop(20)
      .toArraySync();
  const totals = await withCompiler({ threshold: 10 }, () => keys.flatMap(totalOf));
  t.deepEqual(
    totals,
    keys.map((_key, index) => 190 * index),
  );
  const made = compilations.count - before;
  t.true(CAN_COMPILE ? made > 0 && made < 10 : made === 0, `${made} were compiled`);
});

test.serial("no text of the program's gets into the code", async (t) => {
  const named = await withCompiler({}, () =>
    _([1, 2])
      .named('telltale')
      .map((n) => `telltale ${n}`)
      .filter(Boolean)
      .toArraySync(),
  );
  t.deepEqual(named, ['telltale 1', 'telltale 2']);
  t.false(compilations.texts.some((text) => text.includes('telltale')));
});

test.serial('a program with endless kinds of pipeline, or very long ones, stays right', async (t) => {
  const chainOf = (bits: number) =>
    range(20).reduce(
      (s, bit) => ((bits >> bit) & 1 ? s.map((n) => n + 1) : s.filter(() => true)),
      _([0, 10]),
    );
  const results = await withCompiler({}, () => range(1100).map((bits) => chainOf(bits).toArraySync()));
  const ones = (bits: number) => bits.toString(2).replaceAll('0', '').length;
  t.deepEqual(
    results,
    range(1100).map((bits) => [ones(bits), 10 + ones(bits)]),
  );
});
