// The rules of checkpoint: what is never saved, when steps restart, and who owns what.
import { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { formatCsv } from '../../source/formats';
import { _, boom, collectWarnings, never, range, turn } from '../support';

type Rows = _.Stream<number>;

const ignore = () => {};
const copy = (rows: Rows) =>
  rows.consume<number>((error, value, push, next) => {
    push(error, value);
    if (!_.isNil(value)) next();
  });

/** A writable whose values are in `stored` once their writes have been confirmed. */
function store() {
  const stored: unknown[] = [];
  const write = (value: unknown, _encoding: unknown, done: () => void) =>
    void sleep(1).then(() => (stored.push(value), done()));
  return Object.assign(new Writable({ objectMode: true, write }), { stored });
}

async function run(
  steps: (rows: Rows) => _.Stream<unknown>,
  options: _.CheckpointOptions,
  source = _.range(0, 12),
) {
  const saves: number[] = [];
  const results = await source.checkpoint(steps, (n) => saves.push(n), options).toArray();
  return { results, saves };
}

test('writes that a fatal error has discarded are not saved', async (t) => {
  for (const first of [
    (rows: Rows) => rows,
    (rows: Rows) => rows.mapAsync((n) => sleep(3, n), { concurrency: 9, ordered: false }),
  ]) {
    const [target, saves] = [store(), [] as number[]];
    const source = _(async function* () {
      yield* range(5);
      throw boom;
    });
    await source
      .checkpoint(
        (rows) => first(rows).tee(target),
        (n) => saves.push(n),
      )
      .errors(ignore)
      .done();
    t.deepEqual(saves, []);
  }
});

test('calls that take has cancelled are not saved, however slow the reader', async (t) => {
  const saves: number[] = [];
  const steps = (rows: Rows) =>
    rows.mapAsync((n) => (n < 2 ? sleep(1) : never()), { concurrency: 9 }).take(2);
  await _.range(0, 5)
    .checkpoint(steps, (n) => saves.push(n), { every: 5 })
    .forEach(() => sleep(10));
  t.deepEqual(saves, []);
});

test.serial('a branch that is cancelled with work in hand stops the saves, and says so', async (t) => {
  const warnings = collectWarnings(t);
  const steps = (rows: Rows) => {
    const slow = rows.fork().mapAsync((n) => (n === 0 ? sleep(1) : never()), { concurrency: 4 });
    return _<_.Stream<unknown>>([slow.take(1), rows.fork()]).merge();
  };
  t.deepEqual((await run(steps, { every: 2 })).saves, []);
  await turn();
  t.regex(warnings.join(), /saves nothing more, as unfinished work/);
});

const stoppers: Record<string, (rows: Rows) => Rows> = {
  stopOnError: (rows) =>
    copy(rows)
      .mapAsync((n) => (n === 6 ? Promise.reject(boom) : sleep(1, n)), { concurrency: 5 })
      .stopOnError(ignore),
  'takeWhile at the last value before a save': (rows) =>
    rows
      .collect()
      .sequence()
      .takeWhile((n) => n < 7)
      .filter((n) => n < 6),
  'takeWhile beside a branch that has a consumer of its own': (rows) => {
    rows.fork().resume();
    return _([rows.fork().mapAsync(async (n) => n, { concurrency: 4 })])
      .merge()
      .takeWhile((n) => n < 6);
  },
  'takeWhile after forks': (rows) =>
    _([copy(rows.fork()), rows.fork().filter(() => false)])
      .merge()
      .takeWhile((n) => n < 6)
      .concat([]),
  'takeWhile behind an async generator': (rows) =>
    _(async function* () {
      yield* rows;
    })
      .batch(9)
      .sequence()
      .takeWhile((n) => n < 6),
};

for (const [title, steps] of Object.entries(stoppers)) {
  test(`${title} ends a job whose steps restart, and nothing that it cut off is saved`, async (t) => {
    t.deepEqual(await run(steps, { every: 4, restart: true }), { results: range(6), saves: [3] });
  });
}

const readers: Record<string, (rows: Rows, outside: Rows) => _.Stream<unknown>> = {
  zip: (rows, outside) => rows.zip(outside),
  joinSorted: (rows, outside) => copy(rows).joinSorted(outside, { key: (n) => n }),
  concat: (rows, outside) => rows.concat(outside),
  'zip inside defer': (rows, outside) => _.defer(() => rows.zip(outside)),
};

for (const [title, read] of Object.entries(readers)) {
  test(`a restart that would have ${title} read a stream from outside again is refused`, async (t) => {
    const outside = _(range(12)).named('users');
    await t.throwsAsync(
      run((rows) => read(rows, outside), { every: 4, restart: true }),
      {
        code: 'STRATH_STEPS_USED',
        message: /would read array "users" again/,
      },
    );
  });
}

const tracked: Record<string, (rows: Rows) => _.Stream<unknown>> = {
  takeUntil: (rows) => rows.takeUntil(new AbortController().signal),
  joinSorted: (rows) => rows.joinSorted(range(12), { key: (n) => n }),
  otherwise: (rows) => rows.otherwise([]),
  'a buffer that gives the newest first': (rows) => rows.buffer(2, { order: 'lifo' }),
  formatCsv: (rows) => rows.map((n) => ({ n })).through(formatCsv()),
  sequence: (rows) => _([rows]).sequence(),
};

for (const [title, step] of Object.entries(tracked)) {
  test(`${title} is tracked, so the steps keep their state`, async (t) => {
    const steps = (rows: Rows) => step(rows).drop(1);
    t.deepEqual(await run(steps, { every: 4 }), {
      results: await steps(_.range(0, 12)).toArray(),
      saves: [3, 7, 11],
    });
  });
}

test.serial('a restart warns once and names the operator, unless it is allowed', async (t) => {
  const warnings = collectWarnings(t);
  await run((rows) => rows.sum().named('allowed'), { every: 4, restart: true });
  await run((rows) => rows.sum().named('total'), { every: 4 });
  await run((rows) => rows.map(String).lines().named('rows'), { every: 4 });
  await turn();
  t.is(warnings.length, 2);
  t.regex(warnings[0] ?? '', /which values sum "total" still holds. Pass restart: true/);
  t.regex(warnings[1] ?? '', /only at the end, as lines "rows" is among its steps/);
});

test("a tee's writable stays open across restarts, wherever in the steps it is", async (t) => {
  for (const before of [
    (rows: Rows) => rows.zip(_.range(0, 99)).pluck(0),
    (rows: Rows) =>
      _(async function* () {
        yield* rows;
      }),
  ]) {
    const target = store();
    await run((rows) => before(rows).tee(target), { every: 4, restart: true });
    t.deepEqual([target.stored, target.writableFinished], [range(12), true]);
  }
});

test('so does one between two generators', async (t) => {
  const target = store();
  const relay = (rows: Rows) =>
    _(async function* () {
      yield* rows;
    });
  await run((rows) => relay(relay(rows).tee(target)), { every: 4, restart: true });
  t.deepEqual([target.stored, target.writableFinished], [range(12), true]);
});

test('a writable that fails between two runs fails the job, and one that is cancelled there is destroyed', async (t) => {
  for (const fails of [true, false]) {
    const [target, source, stop] = [store(), _<number>(), new AbortController()];
    const job = source.checkpoint(
      (rows) => rows.tee(target).sum(),
      () => void setImmediate(() => (fails ? target.destroy(boom) : stop.abort(boom))),
      { every: 1, restart: true },
    );
    source.write(1);
    await t.throwsAsync(job.done({ signal: stop.signal }), { is: boom });
    t.deepEqual([target.destroyed, target.writableFinished], [true, false]);
  }
});

test('steps that read at once are run, though not before the checkpoint is read', async (t) => {
  const seen: number[] = [];
  const job = _([1, 2]).checkpoint(
    (rows) => _(rows.forEach((n) => seen.push(n))),
    (n) => seen.push(-n),
  );
  await turn();
  t.deepEqual(seen, []);
  await job.done();
  t.deepEqual(seen, [1, 2, -2]);
});

test('a long-lived stream that is merged into the steps does not stop the saves', async (t) => {
  const source = _<number>();
  const saved = new Promise((save) => {
    const job = source
      .checkpoint((rows) => _([rows, _.interval(1).flatMap(() => sleep(1, 0))]).merge(), save, { every: 1 })
      .resume();
    t.teardown(() => void job.destroy());
  });
  source.write(7);
  t.is(await saved, 7);
});

test('the default of every does not cut a batch', async (t) => {
  const steps = (rows: Rows) => rows.batch(5000).pluck('length');
  t.deepEqual((await run(steps, { interval: 60_000 }, _.range(0, 10_000))).results, [5000, 5000]);
});

test('explain says why a save has not come', async (t) => {
  const explain = async (steps: (rows: Rows) => _.Stream<unknown>) => {
    const source = _<number>();
    const job = source.checkpoint(steps, ignore, { every: 1 }).errors(ignore).resume();
    source.write(1);
    await turn();
    const { cause } = job.explain({ format: 'json' });
    job.destroy();
    return cause;
  };
  t.regex(
    await explain((rows) => rows.mapAsync(never).named('upload')),
    /checkpoint cannot save until mapAsync "upload" has/,
  );
  t.regex(
    await explain((rows) => rows.mapAsync(() => Promise.reject(boom))),
    /checkpoint saves nothing more, as an error/,
  );
});

test('a source that was stopped early still gets its last save, when the steps have a consumer of their own', async (t) => {
  const saved: number[] = [];
  const logged = (rows: _.Stream<number>) => {
    rows.observe().each(String);
    return rows;
  };
  await _.range(0, 100)
    .take(3)
    .checkpoint(logged, (row) => saved.push(row))
    .done();
  t.deepEqual(saved, [2]);
});

test('a restart is refused if it would read an outside stream again between two generators', async (t) => {
  async function* pass<T>(rows: AsyncIterable<T>) {
    yield* rows;
  }
  const outside = _.range(0, 12);
  const saved: number[] = [];
  const steps = (rows: Rows) => _(pass(_(pass(rows)).zip(outside)));
  const job = _.range(0, 12).checkpoint(steps, (row) => saved.push(row), { every: 4, restart: true });
  await t.throwsAsync(job.done(), { code: 'STRATH_STEPS_USED' });
  t.deepEqual(saved, [3]);
});
