import { AsyncLocalStorage } from 'node:async_hooks';
import { PassThrough } from 'node:stream';
import test from 'ava';
import { _, boom, catchWarnings, itemsOf, range, resource, streamOf, turn } from '../../support';

type Numbers = _.Stream<number>;
type Generator = (source: Numbers) => AsyncIterable<number>;

async function* doubled(source: AsyncIterable<number>) {
  for await (const n of source) yield n * 2;
}

/** The library can tell a generator function before it calls it, and any other function only after. */
const FORMS: Record<string, (generator: Generator) => Generator> = {
  'a generator function': (generator) => generator,
  'a function that calls one': (generator) => (source) => generator(source),
};

for (const [form, stepOf] of Object.entries(FORMS)) {
  test(`${form} is a step among others, for any number of uses at once`, async (t) => {
    const steps = _.pipeline((s: Numbers) => s.drop(1), stepOf(doubled), stepOf(doubled), _.take(2));
    const uses = [range(9), [5, 6]].map((values) => _(values).through(steps).toArray());
    t.deepEqual(await Promise.all(uses), [[4, 8], [24]]);
  });

  test(`${form} reads only what is asked for, and is closed with its source`, async (t) => {
    const { stream, state } = resource();
    const results = stream.through(_.pipeline(stepOf(doubled)))[Symbol.asyncIterator]();
    await turn();
    t.is(state.reads, 0);
    await results.next();
    await turn();
    t.is(state.reads, 1);
    await results.return?.();
    t.true(state.isReleased);
  });

  test(`${form} has an earlier step's error thrown inside it`, async (t) => {
    const failing = (s: Numbers) => s.flatMap((n) => streamOf<number>(n === 2 ? boom : n));
    async function* catching(source: Numbers) {
      try {
        yield* source;
      } catch (error) {
        yield error === boom ? -1 : NaN;
      }
    }
    t.deepEqual(await itemsOf(_([1, 2, 3]).through(_.pipeline(failing, stepOf(catching)))), [1, -1]);
    t.deepEqual(await itemsOf(_([1, 2, 3]).through(_.pipeline(failing, stepOf(doubled)))), [2, boom]);
  });

  test(`${form} is passed by the errors of the pipeline's source, as every step is`, async (t) => {
    t.deepEqual(await itemsOf(streamOf<number>(1, boom, 2).through(_.pipeline(stepOf(doubled)))), [
      2,
      boom,
      4,
    ]);
  });

  test(`${form} releases its source however it finishes`, async (t) => {
    const generators: Generator[] = [
      async function* () {},
      async function* (source) {
        for await (const n of source) {
          yield n;
          break;
        }
      },
      async function* (source) {
        yield (await source[Symbol.asyncIterator]().next()).value;
      },
      async function* () {
        yield await Promise.reject<number>(boom);
      },
    ];
    for (const generator of generators) {
      const { stream, state } = resource();
      await itemsOf(stream.through(_.pipeline(stepOf(generator))));
      await turn();
      t.true(state.isReleased, String(generator));
    }
  });

  test(`${form} that has not started releases its source`, async (t) => {
    const { stream, state } = resource();
    stream.through(_.pipeline(stepOf(doubled))).destroy();
    await turn();
    t.deepEqual(state, { reads: 0, isReleased: true });
  });

  test(`${form} that waits for a value is unwound, and never told that its input was complete`, async (t) => {
    const events: unknown[] = [];
    async function* saving(source: Numbers) {
      try {
        yield* source.map(Number);
        events.push('commit');
      } catch (error) {
        events.push(error);
      } finally {
        await turn();
        events.push('closed');
      }
    }
    const source = new PassThrough({ objectMode: true });
    const stop = new AbortController();
    const result = _<number>(source)
      .through(_.pipeline(stepOf(saving)))
      .toArray(stop);
    await turn();
    stop.abort(boom);
    await t.throwsAsync(result, { is: boom });
    t.deepEqual(events, [boom, 'closed']);
    t.true(source.destroyed);
  });

  test(`${form} that waits in another way is stopped without a hang`, async (t) => {
    const closed: string[] = [];
    const ways: Record<string, (source: Numbers) => AsyncIterable<number> | Promise<number[]>> = {
      promise: (source) => source.toArray(),
      fork: (source) => source.fork(),
      pipe: (source) => source.pipe(new PassThrough({ objectMode: true })),
    };
    for (const [name, read] of Object.entries(ways)) {
      async function* waiting(source: Numbers) {
        try {
          yield* await read(source);
        } finally {
          closed.push(name);
        }
      }
      const source = new PassThrough({ objectMode: true });
      const stream = _<number>(source).through(_.pipeline(stepOf(waiting)));
      const results = stream[Symbol.asyncIterator]();
      void results.next();
      await turn();
      await turn();
      await results.return?.();
      await turn();
      t.true(source.destroyed, name);
    }
    // Nothing tells a pipe's destination, as in Node.
    t.deepEqual(closed, ['promise', 'fork']);
  });

  test(`${form} that has read ahead is left with no rejection`, async (t) => {
    let outcome = 'none';
    async function* ahead(source: Numbers) {
      source[Symbol.asyncIterator]()
        .next()
        .catch(() => (outcome = 'rejected'));
      yield 1;
    }
    const stream = _<number>().through(_.pipeline(stepOf(ahead)));
    const results = stream[Symbol.asyncIterator]();
    await results.next();
    await results.return?.();
    await turn();
    t.is(outcome, 'none');
  });

  test(`${form} whose clean-up fails is reported`, async (t) => {
    async function* failing(source: Numbers) {
      try {
        yield* source;
      } finally {
        await Promise.reject(boom);
      }
    }
    const steps = _.pipeline(stepOf(failing));
    const suspended = _([1, 2]).through(steps)[Symbol.asyncIterator]();
    await suspended.next();
    await t.throwsAsync(async () => suspended.return?.(), { is: boom });
    const waiting = _<number>().through(steps)[Symbol.asyncIterator]();
    waiting.next().catch(() => {});
    await turn();
    await t.throwsAsync(async () => waiting.return?.(), { is: boom });
  });

  test(`${form} runs in its consumer's context, whoever writes`, async (t) => {
    const storage = new AsyncLocalStorage<string>();
    const seen: unknown[] = [];
    async function* noting(source: Numbers) {
      for await (const n of source) yield seen.push(storage.getStore()) + n;
    }
    const source = _<number>();
    const reader = source.through(_.pipeline(stepOf(noting)));
    const results = storage.run('consumer', () => reader[Symbol.asyncIterator]());
    for (const n of [1, 2]) await storage.run('other', () => (source.write(n), results.next()));
    t.deepEqual(seen, ['consumer', 'consumer']);
  });
}

test('a generator function may use its source in parts, and explain sees across it', async (t) => {
  async function* scaled(source: Numbers) {
    const factor = (await source.take(1).toPromise()) ?? 0;
    for await (const n of source) yield n * factor;
  }
  const stream = _([3, 1, 2]).named('origin').through(_.pipeline(scaled));
  t.regex(stream.explain(), /origin/);
  t.deepEqual(await stream.toArray(), [3, 6]);
});

test.serial('a step may give a Node or web stream, and nothing that is not an async iterable', async (t) => {
  const warnings = catchWarnings(t);
  const steps = _.pipeline(
    (s: Numbers) => s.toWebStream().pipeThrough(new TransformStream<number, number>()),
    (s) => s.pipe(new PassThrough({ objectMode: true })),
  );
  t.deepEqual(await _([1, 2]).through(steps).toArray(), [1, 2]);
  const { stream, state } = resource();
  await stream.through(steps).take(1).done();
  await turn();
  t.true(state.isReleased);
  t.deepEqual(warnings, []);
  t.throws(() => _([1]).through(_.pipeline((() => [1]) as never)), {
    message: /a stream or an async iterable/,
  });
});

test('through still returns whatever a generator function does', (t) => {
  t.false(_.isStream(_([1]).through(doubled)));
});

test('a checkpoint saves nothing that a generator still holds', async (t) => {
  const [done, saved] = [[] as number[], [] as number[][]];
  async function* lagging(source: Numbers) {
    const held = [];
    for await (const n of source) if (held.push(n) === 3) yield* held.splice(0);
    yield* held;
  }
  const steps = _.pipeline(lagging, (s) => s.tap((n) => done.push(n)));
  await _(range(7))
    .checkpoint(steps, (n) => saved.push([n, done.at(-1) ?? -1]), { every: 1 })
    .done();
  t.deepEqual(done, range(7));
  t.deepEqual(saved.at(-1), [6, 6]);
  t.true(saved.every(([n = 0, last = 0]) => n <= last));
});
