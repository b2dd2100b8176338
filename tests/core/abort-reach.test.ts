import { getEventListeners } from 'node:events';
import { PassThrough, Readable, Writable } from 'node:stream';
import test from 'ava';
import { formatJsonLines, parseCsv, parseJsonLines } from '../../source/formats';
import { _, boom, never, range, turn } from '../support';

type Text = _.Stream<string>;

const text = ['n', ...range(400)].join('\n');
const nowhere = () => new Writable({ objectMode: true, write: (_chunk, _encoding, done) => done() });

/** Steps that have many values in hand when the abort comes. */
const STEPS: Record<string, (source: Text) => _.Stream<unknown>> = {
  parseCsv: (source) => source.through(parseCsv()),
  parseJsonLines: (source) => source.map((chunk) => chunk.slice(2)).through(parseJsonLines()),
  lines: (source) => source.lines(),
  split: (source) => source.split(),
  chars: (source) => source.chars(),
  buffer: (source) => source.lines().buffer(50),
  timeout: (source) => source.lines().timeout(60_000),
  tee: (source) => source.lines().tee(nowhere()),
  deadLetter: (source) => source.lines().deadLetter(() => {}),
  takeUntil: (source) => source.lines().takeUntil(new AbortController().signal),
  ratelimit: (source) => source.lines().ratelimit(1000, 1),
  'batch and flatten': (source) => source.lines().batch(100).flatten(),
  append: (source) => source.append('').lines(),
  defer: (source) => _.defer(() => source).lines(),
  'a writer': (source) => source.lines().through(formatJsonLines()),
  'a pipeline': (source) => source.through(_.pipeline((chunks: Text) => chunks.lines())),
  'a pipeline that handles its own errors': (source) =>
    source.through(_.pipeline((chunks: Text) => chunks.lines().errors(() => {}))),
  'a duplex': (source) => source.lines().through(new PassThrough({ objectMode: true })),
  'a fork': (source) => source.lines().fork(),
  checkpoint: (source) =>
    source.checkpoint(
      (chunks) => chunks.lines(),
      () => {},
    ),
};

for (const [title, step] of Object.entries(STEPS)) {
  test(`behind ${title}, no call starts after an abort, and the one under way is told`, async (t) => {
    const stop = new AbortController();
    const signals: AbortSignal[] = [];
    const work = async (_value: unknown, { signal }: _.TaskContext) => {
      if (signals.push(signal) < 3) return;
      setImmediate(() => stop.abort(boom));
      await never();
    };
    const chunks = Readable.from([`${text}\n`, ...range(50).map(() => '  1\n')]);
    await t.throwsAsync(step(_<string>(chunks).abortOn(stop.signal)).mapAsync(work).done(), { is: boom });
    await turn();
    t.deepEqual(
      signals.map(({ aborted }) => aborted),
      [false, false, true],
    );
    t.true(chunks.destroyed);
  });
}

/** Steps that read a short source to its end before the work on its values is done. */
const READING_AHEAD: Record<string, (source: _.Stream<number>) => _.Stream<number>> = {
  buffer: (source) => source.buffer(50),
  collect: (source) => source.collect().sequence(),
  'concurrent calls': (source) => source.mapAsync(async (n) => n, { concurrency: 50 }),
  merge: (source) => source.map((n) => Promise.resolve(n)).merge(),
};

for (const [title, step] of Object.entries(READING_AHEAD)) {
  test(`behind ${title}, an abort stops the calls though its own stream has ended`, async (t) => {
    const stop = new AbortController();
    const signals: AbortSignal[] = [];
    const source = _(range(5)).abortOn(stop.signal);
    const job = step(source).forEach((_n, { signal }) => (signals.push(signal), never()));
    while (signals.length === 0) await turn();
    t.true(source.ended);
    stop.abort(boom);
    await t.throwsAsync(job, { is: boom });
    t.deepEqual(
      signals.map(({ aborted }) => aborted),
      [true],
    );
  });

  test(`behind ${title}, abortOn stops listening when the work is done or left`, async (t) => {
    const { signal } = new AbortController();
    const make = () => step(_(range(5)).abortOn(signal));
    await make().forEach(turn);
    await make().take(2).forEach(turn);
    await turn();
    t.is(getEventListeners(signal, 'abort').length, 0);
  });
}

test('no save starts after an abort, in whichever microtask that comes', async (t) => {
  for (const microtasks of range(12)) {
    const stop = new AbortController();
    const save = () => t.false(stop.signal.aborted);
    const job = _(range(50))
      .checkpoint((rows) => rows, save, { every: 1 })
      .done({ signal: stop.signal });
    for (const _microtask of range(microtasks)) await Promise.resolve();
    stop.abort(boom);
    await t.throwsAsync(job, { is: boom });
  }
});

test('no save starts after abortOn has fired before an idle checkpoint', async (t) => {
  for (const microtasks of range(12)) {
    const [input, stop] = [_<number>(), new AbortController()];
    const save = () => t.false(stop.signal.aborted);
    const job = input
      .abortOn(stop.signal)
      .checkpoint((rows) => rows, save, { every: 1 })
      .done();
    input.write(1);
    for (const _microtask of range(microtasks)) await Promise.resolve();
    stop.abort(boom);
    await t.throwsAsync(job, { is: boom });
  }
});

test('the abort of an inner stream that has ended leaves the outer one alone', async (t) => {
  const stop = new AbortController();
  const results = _([1, 2, 3])
    .flatMap((n) => (n === 1 ? _([n]).abortOn(stop.signal) : [n]))
    .tapAsync((n) => n === 2 && stop.abort(boom));
  t.deepEqual(await results.toArray(), [1, 2, 3]);
});

test('streams that share a signal have one listener on it, and none when they are over', async (t) => {
  const { signal } = new AbortController();
  const inputs = range(30).map(() => _());
  const jobs = inputs.map((input) => input.abortOn(signal).takeUntil(signal).done({ signal }));
  t.is(getEventListeners(signal, 'abort').length, 1);
  for (const input of inputs) input.end();
  await Promise.all(jobs);
  await turn();
  t.is(getEventListeners(signal, 'abort').length, 0);
});

test("an earlier listener that stops the event's propagation does not hide an abort", async (t) => {
  const stop = new AbortController();
  stop.signal.addEventListener('abort', (event) => event.stopImmediatePropagation());
  const job = _().done({ signal: stop.signal });
  stop.abort(boom);
  await t.throwsAsync(job, { is: boom });
});
