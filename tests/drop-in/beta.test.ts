// What programs written for Highland's 3.0 beta rely on.
import test from 'ava';
import { _, record, turn } from '../support';
import { read, testOnBoth } from './support';

type Callback = (error: null, value: string) => void;

const loud = _.use({
  shouted(this: _.Stream<string>) {
    return this.map((text) => text.toUpperCase());
  },
});
const shouted = (stream: unknown) => (stream as { shouted(): _.Stream<string> }).shouted();
const echo = (text: string, callback: Callback) => callback(null, text);

test('the streams that nfcall makes have the methods given to use', (t) => {
  t.deepEqual(loud([echo]).nfcall(['hi']).flatMap(shouted).toArraySync(), ['HI']);
});

test('so have the streams of the methods that streamifyAll adds', (t) => {
  class Store {
    load(key: string, callback: Callback) {
      echo(key, callback);
    }
  }
  t.deepEqual(shouted(loud.streamifyAll({ echo }).echoStream('hi')).toArraySync(), ['HI']);
  loud.streamifyAll(Store);
  const store = new Store() as Store & { loadStream(key: string): unknown };
  t.deepEqual(shouted(store.loadStream('key')).toArraySync(), ['KEY']);
});

test("so have the streams that a pipeline's steps are given", (t) => {
  t.deepEqual(_(['hi']).through(loud.pipeline(shouted)).toArraySync(), ['HI']);
});

test('so have the streams that partition, demux and diverge make', async (t) => {
  const words = () => loud(['ant', 'bee']);
  const groups = [
    loud(words().partition((word) => word === 'ant')),
    words()
      .demux('length')
      .map(([, sameLength]) => sameLength),
    words().diverge(2),
  ];
  for (const streams of groups)
    t.deepEqual(await streams.map(shouted).merge().sort().toArray(), ['ANT', 'BEE']);
});

test("an async generator's return value is dropped, as by for await, where the beta gives it", async (t) => {
  async function* pages() {
    yield await Promise.resolve('page');
    return 'total';
  }
  t.deepEqual(await _(pages()).toArray(), ['page']);
});

testOnBoth("pickBy's test gets the key first, where the beta's gets the value", async (t, _) => {
  const picked = _([{ id: 'name', name: 'id' }]).pickBy((first) => first === 'id');
  t.deepEqual(await read(picked), [{ id: 'name' }]);
});

test("a stream's wrapped destroy is called neither at its end nor from downstream", async (t) => {
  const [ending, cancelled] = [_([1]), _<number>()];
  let calls = 0;
  for (const stream of [ending, cancelled]) {
    const destroy = stream.destroy.bind(stream);
    stream.destroy = () => (calls++, destroy());
  }
  await ending.done();
  cancelled.map(String).destroy();
  await turn();
  t.deepEqual([calls, ending.ended, cancelled.destroyed], [0, true, true]);
});

test('the reader of a destroyed source gets nil', (t) => {
  const source = _();
  const items = record(source);
  source.destroy();
  t.deepEqual(items, [_.nil]);
});

testOnBoth('a generator runs again inside a late next()', async (t, _) => {
  const nexts: (() => void)[] = [];
  _((_push, next) => void nexts.push(next)).resume();
  await turn();
  nexts[0]?.();
  t.is(nexts.length, 2);
});

testOnBoth('a pause inside each holds until resume', async (t, _) => {
  const source = _([1, 2, 3]);
  const seen: number[] = [];
  source.each((n) => (seen.push(n), source.pause()));
  await turn();
  t.deepEqual(seen, [1]);
  source.resume();
  t.deepEqual(seen, [1, 2]);
});
