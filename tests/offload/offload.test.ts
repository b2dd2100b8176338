import { isDeepStrictEqual } from 'node:util';
import test from 'ava';
import fc from 'fast-check';
import { type Cargo, failEach, type Outcome, type Plan } from '../../source/offload/backend';
import { JsonCopier } from '../../source/offload/json';
import { OffloadStage } from '../../source/offload/stage';
import { Stream } from '../../source/stream/stream';
import { _, boom, coded, itemsOf, range, record, streamOf, turn } from '../support';

interface Call {
  items: unknown[];
  give: (outcome: Outcome) => Promise<void>;
  /** Gives each item negated. */
  answer: (load?: number) => Promise<void>;
  fail: (error: Error) => void;
}

/** A stage whose batches are answered by hand. */
function manual<T>(source: _.Stream<T>, plan: Partial<Plan<JsonCopier>> = {}) {
  const calls: Call[] = [];
  const closes: boolean[] = [];
  const run = ({ items }: Cargo<JsonCopier>) =>
    new Promise<Outcome>((resolve, fail) => {
      const give = (outcome: Outcome) => {
        resolve(outcome);
        return turn();
      };
      const answer = (load?: number) => give({ results: items.map((n) => -(n as number)), load });
      calls.push({ items, give, answer, fail });
    });
  const close = async (isComplete: boolean) => void closes.push(isComplete);
  const stage = new OffloadStage('manual', source, {
    ordered: true,
    batchSize: 2,
    largestBatch: 1000,
    mostBytes: Infinity,
    maxInFlight: 2,
    newCopier: () => new JsonCopier('manual', 'item'),
    open: () => ({ run, close, waitingFor: () => 'to hear' }),
    ...plan,
  });
  return { stage, stream: new Stream(stage), calls, closes, batches: () => calls.map(({ items }) => items) };
}

test('results keep their order, or come as they are ready', async (t) => {
  for (const ordered of [true, false]) {
    const { stream, calls, closes } = manual(_([1, 2, 3]), { ordered });
    const items = record(stream);
    await calls[1]?.answer();
    t.deepEqual(items, ordered ? [] : [-3]);
    await calls[0]?.answer();
    t.deepEqual(items, ordered ? [-1, -2, -3, _.nil] : [-3, -1, -2, _.nil]);
    t.deepEqual(closes, [true]);
  }
});

test("the source's errors keep their places, and are not sent away", async (t) => {
  const { stream, calls, batches } = manual(streamOf(1, boom, 2, boom, boom, boom), { batchSize: 4 });
  const items = record(stream);
  await calls[0]?.answer();
  t.deepEqual(batches(), [[1, 2]]);
  t.deepEqual(items, [-1, boom, -2, boom, boom, boom, _.nil]);
});

test('a batch is in flight until its last result has been read', async (t) => {
  let reads = 0;
  const { stage, stream, calls } = manual(_(range(100)).tap(() => reads++));
  t.is(stage.describe().waitingFor, undefined);
  const reader = stream[Symbol.asyncIterator]();
  const first = reader.next();
  t.is(stage.describe().waitingFor, 'to hear (2 of 2 batches are in flight)');
  for (const call of calls) await call.answer();
  await first;
  t.deepEqual([calls.length, reads, stage.describe().waitingFor], [2, 6, undefined]);
  await reader.next();
  t.deepEqual([calls.length, reads], [3, 8]);
});

test('a part batch goes when the source is idle, and fills while there is no room', async (t) => {
  const input = _<number>();
  const { stream, calls, batches } = manual(input, { batchSize: 100, maxInFlight: 1 });
  record(stream);
  for (const n of [1, 2, 3]) {
    input.write(n);
    await turn();
  }
  t.deepEqual(batches(), [[1]]);
  await calls[0]?.answer();
  t.deepEqual(batches(), [[1], [2, 3]]);
});

test('a full batch that the size outgrows still goes', async (t) => {
  const input = _<number>();
  const { stream, calls, batches } = manual(input, { batchSize: undefined, maxInFlight: 1 });
  record(stream);
  input.write(1);
  input.write(2);
  await calls[0]?.answer(0);
  await turn();
  t.deepEqual(batches(), [[1], [2]]);
});

test('the size doubles up to its limit while batches are light, and falls at once', async (t) => {
  const { stream, calls, batches } = manual(_(range(10_000)), { batchSize: undefined, maxInFlight: 1 });
  record(stream);
  for (const [index, load] of [...range(12).fill(0), 100, 1e6, 1e6].entries())
    await calls[index]?.answer(load);
  t.deepEqual(
    batches().map(({ length }) => length),
    [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1000, 1000, 1000, 1000, 10, 1],
  );
});

test('a backend that breaks ends the stream with one error, after the results before it', async (t) => {
  const { stream, calls, closes } = manual(_(range(100)).drop(1), { maxInFlight: 3 });
  const items = record(stream);
  for (const call of calls.slice(1)) call.fail(boom);
  await turn();
  await calls[0]?.answer();
  t.deepEqual([items, calls.length, closes], [[-1, -2, boom, _.nil], 3, [false]]);
});

test('an empty stream opens nothing, and a cancelled one closes once', async (t) => {
  const empty = manual(_<number>([]), { open: () => t.fail() });
  t.deepEqual(await itemsOf(empty.stream), []);
  const { stream, calls, closes } = manual(_([1, 2, 3]));
  const items = record(stream);
  stream.destroy();
  await calls[0]?.answer();
  t.deepEqual([items, closes], [[_.nil], [false]]);
});

test('a value is copied as it is handed over, and one that cannot be keeps its place', async (t) => {
  const scratch = { n: 0 };
  const source = _([1, 2, NaN, 3]).map((n) => Object.assign(scratch, { n }));
  const { stream, calls, batches } = manual(source, { batchSize: 4 });
  const items = record(stream);
  t.deepEqual(batches(), [[{ n: 1 }, { n: 2 }, { n: 3 }]]);
  await calls[0]?.give({ results: ['a', 'b', 'c'] });
  t.deepEqual(coded(items), ['a', 'b', 'NOT_JSON', 'c', _.nil]);
});

test("a failure has the program's own value, or its copy if the value has changed since", async (t) => {
  const values = [{ n: 1 }, { n: 2 }, { n: 3 }];
  const { stream, calls } = manual(_(values), { batchSize: 3 });
  const items = record(stream) as { value: unknown }[];
  Object.assign(values[1] as object, { n: 0 });
  Object.assign(values[2] as object, { n: NaN });
  await calls[0]?.give(failEach(values, (value) => ({ value })));
  t.is(items[0]?.value, values[0]);
  t.like(items, [{ value: { n: 1 } }, { value: { n: 2 } }, { value: { n: 3 } }]);
});

test('large items fill a batch sooner, whatever its size', (t) => {
  const texts = [...range(4).map(() => 'a'), ...range(5).map(() => 'b'.repeat(400)), 'c'.repeat(5000), 'd'];
  const { stream, batches } = manual(_(texts), { batchSize: 100, mostBytes: 1000, maxInFlight: 9 });
  record(stream);
  t.deepEqual(
    batches().map(({ length }) => length),
    [6, 2, 2, 1],
  );
});

test('however a backend cuts batches short, each result comes once and in its place', async (t) => {
  const plans = fc.record({ ordered: fc.boolean(), maxInFlight: fc.integer({ min: 1, max: 4 }) });
  const choices = fc.array(fc.nat(20), { minLength: 1 });
  const holds = fc.asyncProperty(plans, choices, async (plan, numbers) => {
    let drawn = 0;
    const draw = () => numbers[drawn++ % numbers.length] as number;
    const input = range(200).map((n) => (draw() === 0 ? boom : n + 1));
    const { stream, calls } = manual(streamOf(...input), { ...plan, batchSize: undefined });
    const items = record(stream);
    while (!items.includes(_.nil)) {
      const [call] = calls.splice(draw() % (calls.length || 1), 1);
      const results = call?.items.slice(0, draw() + 1).map((n) => -(n as number)) ?? [];
      await (call?.give({ results, load: draw() / 10 }) ?? turn());
    }
    const expected = [...input.map((item) => (item === boom ? boom : -Number(item))), _.nil];
    const shown = (list: unknown[]) => (plan.ordered ? list : list.map(String).sort());
    return isDeepStrictEqual(shown(items), shown(expected));
  });
  await t.notThrowsAsync(fc.assert(holds, { seed: 3, numRuns: 60 }));
});
