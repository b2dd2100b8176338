import test from 'ava';
import { _, record } from '../support';
import { read, testOnBoth } from './support';

/** Its second place holds `undefined`, and its third and last hold nothing. */
const sparse = () => Object.assign(new Array<unknown>(5), { 0: 'a', 1: undefined, 3: 'b' });

testOnBoth('sequence and flatMap skip the holes of an array', async (t, _) => {
  t.deepEqual(await read(_([sparse()]).sequence()), ['a', undefined, 'b']);
  t.deepEqual(await read(_([1]).flatMap(sparse)), ['a', undefined, 'b']);
});

testOnBoth('they skip them in a long run too', async (t, _) => {
  t.is((await read(_(new Array<number>(20_000).fill(1)).flatMap(sparse))).length, 60_000);
});

testOnBoth('a source, flatten and concat give undefined for a hole', async (t, _) => {
  for (const stream of [_(sparse()), _([sparse()]).flatten(), _([]).concat(sparse())])
    t.deepEqual(await read(stream), ['a', undefined, undefined, 'b', undefined]);
});

testOnBoth('a stream over an array can be written to and ended until it is over', async (t, _) => {
  const placeholder = _<string>([]);
  t.notThrows(() => placeholder.write('row'));
  placeholder.end();
  await read(placeholder);
  t.throws(() => placeholder.write('late'), { message: /after nil/ });
});

test('what is written to a stream over an array is not lost', (t) => {
  const stream = _(['a', 'b']);
  stream.write('c');
  t.deepEqual(record(stream), ['a', 'b', 'c', _.nil]);
});

testOnBoth('a reader can add work to the stream over an array that it reads', (t, _) => {
  const [folders, seen] = [_(['root']), [] as string[]];
  folders.each((folder) => {
    seen.push(folder);
    if (folder === 'root') folders.write('root/child');
  });
  t.deepEqual(seen, ['root', 'root/child']);
});
