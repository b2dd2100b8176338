// Libraries that wrap a stream take `_readableState` for the mark of a Node readable, and then read its fields.
import { once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import duplexify from 'duplexify';
import Pumpify from 'pumpify';
import test from 'ava';
import { _, boom, range, streamOf } from '../support';
import { testOnBoth } from './support';

/** The types of these libraries ask for Node's classes. */
const asNode = (stream: _.Stream<unknown>) => stream as unknown as PassThrough;
const objects = () => new PassThrough({ objectMode: true });
const doubling = (numbers: _.Stream<number>) => numbers.map((n) => n * 2);

async function dataOf(readable: Readable): Promise<unknown[]> {
  const values: unknown[] = [];
  await once(
    readable.on('data', (value) => values.push(value)),
    'end',
  );
  return values;
}

testOnBoth('duplexify reads a stream', async (t, _) => {
  t.deepEqual(await dataOf(duplexify.obj(undefined, asNode(_(range(100))))), range(100));
});

testOnBoth('duplexify reads a stream of bytes that come late', async (t, _) => {
  const chunks = _(['ab', 'cd']).flatMap((text) => _(Promise.resolve(Buffer.from(text))));
  t.is((await dataOf(duplexify(undefined, asNode(chunks)))).join(''), 'abcd');
});

testOnBoth('duplexify joins the two ends of a chain', async (t, _) => {
  const input = _<number>();
  const duplex = duplexify.obj(asNode(input), asNode(doubling(input)));
  t.deepEqual(await dataOf(Readable.from([1, 2, 3]).pipe(duplex)), [2, 4, 6]);
});

test('duplexify fails with the error of a stream', async (t) => {
  await t.throwsAsync(dataOf(duplexify.obj(undefined, asNode(streamOf(1, boom)))), { is: boom });
});

testOnBoth('pumpify takes a pipeline as its first part', async (t, _) => {
  const joined = new Pumpify.obj(asNode(_.pipeline(doubling)), objects());
  t.deepEqual(await dataOf(Readable.from([1, 2, 3]).pipe(joined)), [2, 4, 6]);
});

test('pumpify takes a pipeline as its last part', async (t) => {
  const joined = new Pumpify.obj(objects(), asNode(_.pipeline(doubling)));
  const values = await dataOf(Readable.from(range(100)).pipe(joined));
  t.deepEqual(values, doubling(_(range(100))).toArraySync());
});
