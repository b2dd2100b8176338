import { once } from 'node:events';
import { PassThrough, Transform } from 'node:stream';
import test from 'ava';
import csvParser from 'csv-parser';
import through2 from 'through2';
import { _, boom, range, resource, turn } from '../support';
import { read, saving, testOnBoth, tolerant } from './support';

const ROWS = ['a', 'bad', 'b', 'bad', 'c'];
const SURVIVED = ['a', boom, 'b', boom, 'c'];

const refuseBad = (row: unknown, _encoding: unknown, callback: (error?: unknown, row?: unknown) => void) =>
  row === 'bad' ? callback(boom) : callback(null, row);

testOnBoth('a transform that survives an error goes on giving rows', async (t, _) => {
  t.deepEqual(await read(_(ROWS).through(tolerant())), SURVIVED);
  t.deepEqual(await read(_(ROWS).through(tolerant(setImmediate))), SURVIVED);
});

// In Highland, the second error overtakes the row before it.
test('so does one that is a step of a pipeline', async (t) => {
  const same = (rows: _.Stream<string>) => rows.map(String);
  t.deepEqual(await read(_(ROWS).through(_.pipeline(same, tolerant()))), SURVIVED);
});

// through2 2 is the version under most gulp plugins. Its streams are not destroyed by an error.
testOnBoth('a through2 transform goes on after it has called back with an error', async (t, _) => {
  t.deepEqual(await read(_(ROWS).through(through2.obj(refuseBad))), SURVIVED);
});

testOnBoth('csv-parser gives the rows after one of the wrong length', async (t, _) => {
  const items = await read(_(['id,name\n1,Ada\n2\n', '3,Alan\n']).through(csvParser({ strict: true })));
  t.deepEqual(
    items.map((item) => (item instanceof Error ? item.name : item)),
    [{ id: '1', name: 'Ada' }, 'RangeError', { id: '3', name: 'Alan' }],
  );
});

for (const autoDestroy of [true, false]) {
  test(`a transform that has failed for good ends the stream, with autoDestroy ${String(autoDestroy)}`, async (t) => {
    const strict = new Transform({ objectMode: true, autoDestroy, transform: refuseBad as never });
    t.deepEqual(await read(_(ROWS).through(strict)), ['a', boom]);
  });
}

testOnBoth('a readable that is a source ends at its first error, even if it could go on', async (t, _) => {
  const parser = tolerant();
  const items = read(_(parser));
  parser.emit('error', boom);
  parser.end('late');
  t.deepEqual(await items, [boom]);
});

testOnBoth('a transform is fed and ended though nobody reads what it gives', async (t, _) => {
  const saved: unknown[] = [];
  const target = saving(saved);
  _([1, 2, 3]).through(target);
  t.deepEqual(saved, []);
  await once(target, 'finish');
  t.deepEqual(saved, [1, 2, 3]);
});

testOnBoth('what an unread transform gave is there for a late reader', async (t, _) => {
  const result = _(range(100)).through(new PassThrough({ objectMode: true }));
  await turn();
  t.deepEqual(await read(result), range(100));
});

test('an unread transform holds its source back once it is full', async (t) => {
  const { stream, state } = resource();
  const result = stream.through(new PassThrough({ objectMode: true, highWaterMark: 2 }));
  for (let turns = 0; turns < 5; turns++) await turn();
  t.true(state.reads > 0 && state.reads < 10, `${state.reads} reads`);
  result.destroy();
  t.true(state.isReleased);
});

testOnBoth('the target is told of its source by a pipe event before through returns', async (t, _) => {
  const source = _([1]);
  const sources: unknown[] = [];
  const result = source.through(
    new PassThrough({ objectMode: true }).on('pipe', (from) => sources.push(from)),
  );
  t.is(sources.length, 1);
  t.is(sources[0], source);
  t.deepEqual(await read(result), [1]);
});
