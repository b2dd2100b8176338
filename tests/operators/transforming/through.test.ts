import { PassThrough, Readable, Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import test from 'ava';
import { _, boom, coded, fail, itemsOf, range, record, resource, streamOf, turn } from '../../support';

const negate = _.map((n: number) => -n);
const objects = () => new PassThrough({ objectMode: true });

test('a pipeline of functions serves any number of times, also at once, each afresh', async (t) => {
  const steps = _.pipeline(_.pipeline(negate), _.take(2));
  const input = _<number>();
  const slow = record(input.through(steps));
  input.write(7);
  t.deepEqual(
    [_([1, 2, 3]), _([4])].map((source) => source.through(steps).toArraySync()),
    [[-1, -2], [-4]],
  );
  input.end(8);
  t.deepEqual(slow, [-7, -8, _.nil]);
  t.deepEqual(await Readable.from([5]).pipe(steps).toArray(), [-5]);
  t.deepEqual(_([6]).through(steps).toArraySync(), [-6]);
});

test("the source's errors go around a target, and the target's own come out", async (t) => {
  const swallow = _.errors<number>(() => {});
  const refuse = new Transform({ objectMode: true, transform: (_n, _encoding, callback) => callback(boom) });
  t.deepEqual(await itemsOf(streamOf(1, boom, 2).through(_.pipeline(swallow))), [1, boom, 2]);
  t.deepEqual(await itemsOf(streamOf(1, boom, 2).through(swallow)), [1, 2]);
  t.deepEqual(await itemsOf(_([1, 2]).through(refuse)), [boom]);
  t.deepEqual(coded(await itemsOf(_([null, 1]).through(objects()))), ['ERR_STREAM_NULL_VALUES', 1]);
});

test('a web TransformStream is a target', async (t) => {
  const double = new TransformStream<number, number>({
    transform: (n, controller) => controller.enqueue(n * 2),
  });
  t.deepEqual(await _([1, 2]).through(double).toArray(), [2, 4]);
});

test('forks that go through targets, one after another, each get everything', async (t) => {
  for (const make of [() => _.pipeline(negate, negate), objects, _<number>]) {
    const source = _([1, 2]);
    const results = range(2).map(() =>
      source
        .fork()
        .through(make() as _.Stream<number>)
        .toArray(),
    );
    t.deepEqual(await Promise.all(results), [
      [1, 2],
      [1, 2],
    ]);
  }
});

test('the first use of a pipeline that is watched is the pipeline itself', async (t) => {
  const steps = _.pipeline(negate);
  const seen = record(steps.observe());
  t.deepEqual([await _([1]).through(steps).toArray(), await _([2]).through(steps).toArray()], [[-1], [-2]]);
  t.deepEqual(seen, [-1, _.nil]);
});

test('a pipeline that holds a stream serves once, and says so', async (t) => {
  const steps = _.pipeline<number, number>(negate, objects());
  t.deepEqual(await _([1]).through(steps).toArray(), [-1]);
  t.throws(() => _([2]).through(steps), { code: 'STRATH_PIPELINE_USED' });
});

test('a pipeline may begin with a readable', async (t) => {
  t.deepEqual(await _.pipeline(Readable.from([1, 2]), negate).toArray(), [-1, -2]);
});

test('a pipeline that ends in each runs though nothing reads it', async (t) => {
  const seen: number[] = [];
  const saving = () =>
    _.pipeline(
      negate,
      _.each((n) => seen.push(n)),
    );
  _([1]).through(saving());
  const piped = _([2]).pipe(saving());
  await turn();
  t.deepEqual(seen, [-1, -2]);
  t.deepEqual(await piped.toArray(), []);
});

test('a step that is wrong is an error', async (t) => {
  t.throws(() => _.pipeline(1 as never), { message: /each step must be a function or a stream/ });
  t.throws(() => _([1]).through({} as never), { message: /target must be a function or a duplex/ });
  t.deepEqual(coded(await itemsOf(_.pipeline((() => 1) as never))), ['INVALID_ARGUMENT']);
  t.deepEqual(await itemsOf(_.pipeline(fail)), [boom]);
});

test("a pipeline that finishes early, or fails, in Node's pipeline releases both ends", async (t) => {
  const source = Readable.from(range(1000));
  const steps = _.pipeline(_.map((n: number) => (n === 3 ? fail() : n)));
  await t.throwsAsync(pipeline(source, steps, objects().resume()), { is: boom });
  t.true(source.destroyed);
});

test('a target that has had enough releases the source', async (t) => {
  const { stream, state } = resource();
  t.deepEqual(await stream.through(_.pipeline(_.take(1))).toArray(), [0]);
  await turn();
  t.deepEqual(state, { reads: 1, isReleased: true });
});

test('ten thousand pipelines in a row fit on the stack', (t) => {
  const steps = _.pipeline(negate);
  t.deepEqual(
    range(10_000)
      .reduce((source) => source.through(steps), _([1]))
      .toArraySync(),
    [1],
  );
});

test('a stream that comes twice in a join, such as a shared empty one, is read once', async (t) => {
  const [nothing, twice] = [_<number>([]), _(Promise.resolve(1))];
  t.deepEqual(
    await _([nothing, nothing, _([2])])
      .merge()
      .toArray(),
    [2],
  );
  t.deepEqual(await _([twice, twice]).parallel(2).toArray(), [1]);
});

test('a second pipe through a pipeline throws, and leaves its source whole', async (t) => {
  const steps = _.pipeline(negate);
  await pipeline(Readable.from([1]), steps, objects().resume());
  // Newer versions of Node refuse it themselves.
  await t.throwsAsync(pipeline(Readable.from([2]), steps, objects()), {
    message: /piped through already|Cannot pipe to a closed/,
  });
  const source = _([3]);
  t.throws(() => source.pipe(steps), { code: 'STRATH_PIPELINE_USED' });
  t.deepEqual(await source.toArray(), [3]);
});

test('the writable half of a web pair may fail alone, or be cut off by an early end, and is released', async (t) => {
  const failing = { writable: new WritableStream({ write: fail }), readable: new ReadableStream() };
  t.deepEqual(await itemsOf(_([1]).through(failing)), [boom]);
  const first = new TransformStream({
    transform: (n, controller) => (controller.enqueue(n), controller.terminate()),
  });
  t.deepEqual(await _([1, 2]).through(first).toArray(), [1]);
  const cause = new Error('cause');
  const reason = new Promise((abort) => {
    _([1])
      .through({ writable: new WritableStream({ abort }), readable: new ReadableStream() })
      .destroy(cause);
  });
  t.is(await reason, cause);
});
