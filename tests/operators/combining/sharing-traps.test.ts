import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { _, boom, collectWarnings, itemsOf, range, turn, useClock } from '../../support';

type Numbers = _.Stream<number>;

async function* dies() {
  yield* [1, 2];
  await sleep(1);
  throw boom;
}

const failing: Record<string, () => Numbers> = {
  'a generator': () => _(dies),
  withSignal: () => _.withSignal(dies),
  'a chain': () =>
    _(dies)
      .mapAsync(async (n) => n)
      .map(Number),
  defer: () => _.defer(dies),
  reduce: () =>
    _([1]).reduce(0, () => {
      throw boom;
    }),
  timeout: () =>
    _(dies)
      .timeout(60_000)
      .onDestroy(() => {}),
};
const readers: Record<string, (stream: Numbers) => Numbers> = {
  'a direct reader': (stream) => stream,
  'a fork': (stream) => stream.fork(),
  'an inner stream': (stream) => _([stream]).merge(),
};

for (const [title, make] of Object.entries(failing)) {
  test(`a reader that comes after ${title} has failed gets that failure`, async (t) => {
    for (const [firstName, first] of Object.entries(readers)) {
      for (const [name, late] of Object.entries({
        ...readers,
        'an observer': (stream: Numbers) => stream.observe(),
      })) {
        // As in Highland, a stream that has been forked takes no direct reader.
        if (firstName === 'a fork' && !['a fork', 'an observer'].includes(name)) continue;
        for (const readsOn of [true, false]) {
          const stream = make();
          await (readsOn
            ? itemsOf(first(stream))
            : first(stream)
                .done()
                .catch(() => {}));
          await turn();
          const items = itemsOf(late(stream));
          if (name === 'an observer') stream.on('error', () => {}).resume();
          t.deepEqual(await items, [boom], `${name} after ${firstName}`);
        }
      }
    }
  });
}

test('a late fork of a replay gets the values, and then the failure', async (t) => {
  const answer = _.withSignal(dies).replay(10);
  await t.throwsAsync(answer.fork().toArray(), { is: boom });
  await turn();
  t.deepEqual(await itemsOf(answer.fork()), [1, 2, boom]);
});

const batchers: Record<string, (stream: Numbers) => _.Stream<number[]>> = {
  batch: (stream) => stream.batch(5),
  batchWithTimeOrCount: (stream) => stream.batchWithTimeOrCount(60_000, 5),
  batchBy: (stream) => stream.batchBy(() => 0),
  batchByWeight: (stream) => stream.batchByWeight(9, Number),
  windowByTime: (stream) => stream.windowByTime({ time: Number, size: 10 }).pluck('values'),
};

for (const [title, batch] of Object.entries(batchers)) {
  test(`what ${title} holds goes out before a fatal error, but not before an abort or an ordinary one`, async (t) => {
    t.deepEqual(await itemsOf(batch(_(dies))), [[1, 2], boom]);
    for (const stop of [
      (input: Numbers) => input.destroy(boom),
      (input: Numbers) => (input.writeError(boom), input.end()),
    ]) {
      const input = _<number>();
      const items = itemsOf(batch(input));
      input.write(1);
      stop(input);
      t.is((await items)[0], boom);
    }
  });
}

test.serial('a fork that is made just after another has read ahead gets a warning', async (t) => {
  const warnings = collectWarnings(t);
  const [whole, part, paged, live] = [
    _([1, 2]).named('whole'),
    _([1, 2]).named('part'),
    _([1, 2]),
    _<number>(),
  ];
  await Promise.all([whole.fork().toArray(), whole.fork().toArray()]);
  await Promise.all([part.fork().forEach(turn), part.fork().toArray()]);
  await Promise.all([paged.fork().take(1).toArray(), paged.fork().toArray()]);
  live.fork().resume();
  live.write(1);
  live.fork().resume();
  t.deepEqual(
    warnings.map((text) => /of array "(\w+)" misses the values.*broadcast/.exec(text)?.[1]),
    ['whole', 'part'],
  );
});

const parity = (n: number) => n % 2;
const deadlocks: Record<string, [RegExp, (numbers: Numbers) => _.Stream<unknown>]> = {
  'demux into flatMap': [
    /flatMap waits.*until demux "1" is read/,
    (s) => s.demux(parity).flatMap(([, lane]) => lane.sum()),
  ],
  'demux into mergeWithLimit': [
    /mergeWithLimit waits.*demux/,
    (s) =>
      s
        .demux((n) => n % 3)
        .map(([, lane]) => lane)
        .mergeWithLimit(2),
  ],
  'partition into concat': [
    /concat waits.*partition "passing"/,
    (s) => ((odd, even) => even.concat(odd))(...s.partition(parity)),
  ],
  'forks into sequence': [/sequence waits.*fork/, (s) => _([s.fork(), s.fork()]).sequence()],
};

for (const [title, [expected, build]] of Object.entries(deadlocks)) {
  test.serial(`${title} does not hang in silence`, async (t) => {
    const [clock, warnings] = [useClock(t), collectWarnings(t)];
    const job = build(_(range(12))).resume();
    await clock.runAllAsync();
    job.destroy();
    t.regex(warnings.join(), expected);
  });
}

test.serial('branches that are merely slow, or late, get no such warning', async (t) => {
  const [clock, warnings] = [useClock(t), collectWarnings(t)];
  const slowly = <T>(value: T) => new Promise<T>((resolve) => setTimeout(resolve, 1000, value));
  const job = _(range(12))
    .demux(parity)
    .mapAsync(([, lane]) => slowly([lane.mapAsync(slowly)]), { concurrency: 2 })
    .pluck(0)
    .merge()
    .count()
    .toPromise();
  await clock.runAllAsync();
  t.deepEqual([await job, warnings], [12, []]);
});
