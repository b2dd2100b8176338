// The private fields and markers of Highland that programs are known to use.
import test from 'ava';
import { _, boom, record, turn } from '../support';
import { read, testOnBoth } from './support';

interface Fields {
  _outgoing: { length: number };
  _nil_pushed: boolean;
  _destructors: (() => unknown)[];
}
const fieldsOf = (stream: unknown) => stream as Fields;

testOnBoth('a generator can ask _outgoing whether anything waits to be read', async (t, _) => {
  const left = ['a', 'b'];
  const letters = _<string>(function (this: unknown, push, next) {
    if (left.length === 0) return push(null, _.nil);
    if (fieldsOf(this)._outgoing.length === 0) push(null, left.shift());
    next();
  });
  t.deepEqual(await read(letters), ['a', 'b']);
});

testOnBoth('_outgoing counts what an operator has pushed ahead of its reader', (t, _) => {
  const thrice = _([1]).consume<number>((_error, _value, push) => [1, 2, 3].forEach((n) => push(null, n)));
  t.is(fieldsOf(thrice)._outgoing.length, 0);
  thrice.pull(() => {});
  t.is(fieldsOf(thrice)._outgoing.length, 2);
});

testOnBoth('_nil_pushed says whether it is too late to write', (t, _) => {
  const [ended, destroyed, generated] = [_(), _(), _((push) => push(null, _.nil))];
  const flags = () => [ended, destroyed, generated].map((stream) => fieldsOf(stream)._nil_pushed);
  ended.write(1);
  t.deepEqual(flags(), [false, false, false]);
  ended.end();
  destroyed.destroy();
  generated.resume();
  t.deepEqual(flags(), [true, true, true]);
});

testOnBoth('a function in _destructors is called once, on its stream, however that ends', async (t, _) => {
  const streams = [_(), _([1])];
  const closed: number[] = [];
  for (const stream of streams) {
    fieldsOf(stream)._destructors.push(function (this: _.Stream<unknown>) {
      closed.push(streams.indexOf(this));
    });
  }
  t.deepEqual(closed, []);
  streams[0]?.destroy();
  streams[1]?.resume();
  await turn();
  t.deepEqual(closed, [0, 1]);
});

testOnBoth('a function that is taken out of _destructors is not called', async (t, _) => {
  const called: string[] = [];
  const [withdrawn, kept] = [() => called.push('withdrawn'), () => called.push('kept')];
  const stream = _(function (this: unknown, push) {
    fieldsOf(this)._destructors.push(withdrawn, kept);
    fieldsOf(this)._destructors.splice(fieldsOf(this)._destructors.indexOf(withdrawn), 1);
    push(null, _.nil);
  });
  await read(stream);
  await turn();
  t.deepEqual(called, ['kept']);
});

test('_outgoing counts written items too, where Highland gives 0', (t) => {
  const stream = _();
  stream.write('a');
  t.is(fieldsOf(stream)._outgoing.length, 1);
});

test('looking at those fields adds nothing to a stream', (t) => {
  const stream = _([1]);
  const before = { ...(stream as object) };
  const { _outgoing, _nil_pushed, _destructors } = fieldsOf(stream);
  t.deepEqual([_outgoing.length, _nil_pushed, typeof _destructors.push], [0, false, 'function']);
  t.deepEqual({ ...(stream as object) }, before);
});

testOnBoth("writing Highland's error marker writes its error", async (t, _) => {
  const stream = _();
  stream.write({ __HighlandStreamError__: true, error: boom });
  stream.write('after');
  stream.end();
  t.deepEqual(await read(stream), [boom, 'after']);
});

test('a marker that came from JSON is data', (t) => {
  const forged: unknown = JSON.parse('{ "__HighlandStreamError__": true, "error": { "message": "forged" } }');
  const stream = _();
  stream.write(forged);
  t.deepEqual(record(stream.end()), [forged, _.nil]);
});
