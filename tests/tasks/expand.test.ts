import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { _, boom, itemsOf, never, range, turn } from '../support';

/** Visits a binary tree of the numbers below `size`. */
const tree =
  (size: number) =>
  async (n: number, { add }: _.ExpandContext<number>) => {
    await sleep(n % 3);
    for (const child of [2 * n + 1, 2 * n + 2]) if (child < size) add(child);
    return n;
  };

test('it ends only when the source has, and no work is left', async (t) => {
  for (const options of [
    {},
    { concurrency: 4 },
    { limiter: _.limiter() },
    { concurrency: 3, key: (n: number) => n % 2 },
  ])
    t.deepEqual(
      (await _([0]).expand(tree(20), options).toArray()).sort((a, b) => a - b),
      range(20),
    );
});

test('added work goes before the next value of the source', async (t) => {
  t.deepEqual(await _([0, 100]).expand(tree(3)).toArray(), [0, 1, 2, 100]);
});

test('what an attempt adds counts only if it succeeds', async (t) => {
  let attempts = 0;
  const visit = async (name: string, { add }: _.ExpandContext<string>) => {
    if (name.length > 1) return name;
    add(`${name}${++attempts}`);
    if (attempts !== 2) throw boom;
    return name;
  };
  t.deepEqual(await itemsOf(_(['a', 'b']).expand(visit, { retry: { attempts: 2 } })), ['a', 'a2', boom]);
});

test('unique skips what has been seen, in the source or from add', async (t) => {
  const visit = ({ id }: { id: number }, { add }: _.ExpandContext<{ id: number }>) => (
    add({ id: (id + 1) % 3 }),
    id
  );
  t.deepEqual(
    await _([{ id: 0 }, { id: 2 }, { id: 0 }])
      .expand(visit, { unique: 'id' })
      .toArray(),
    [0, 1, 2],
  );
});

test('a slow key holds up no other, however much work waits for it', async (t) => {
  const visit = (page: string, { add }: _.ExpandContext<string>) => {
    if (page === 'start') for (const n of range(500)) add(n < 490 ? `slow${n}` : `fast${n}`);
    return page.startsWith('slow') ? never() : page;
  };
  const pages = _(['start']).expand(visit, {
    concurrency: 4,
    key: (page) => page.slice(0, 4),
    keyConcurrency: 3,
  });
  t.is((await pages.take(11).toArray()).length, 11);
});

test('endless work waits for the reader, and a long line of it fits on the stack', async (t) => {
  let calls = 0;
  const count = (n: number, { add }: _.ExpandContext<number>) => (calls++, add(n + 1), n);
  const reader = _([0]).expand(count, { concurrency: 3 })[Symbol.asyncIterator]();
  await reader.next();
  await turn();
  t.true(calls <= 4, `${calls} calls`);
  await reader.return?.();
  t.is(await _([0]).expand(count).take(100_000).last().toPromise(), 99_999);
});

test('in a checkpoint, a value is done once all that it added is', async (t) => {
  const [seen, counts] = [new Set<number>(), [] as number[]];
  const steps = (rows: _.Stream<number>) => rows.expand(tree(15), { concurrency: 3 }).tap((n) => seen.add(n));
  const source = _<number>();
  const job = source.checkpoint(steps, () => (counts.push(seen.size), source.end()), { every: 1 }).done();
  source.write(0);
  await job;
  t.deepEqual(counts, [15]);
});

test.serial('an add that comes too late gets a warning', async (t) => {
  const warned = new Promise<Error>((resolve) => process.once('warning', resolve));
  await _([0])
    .expand((_n, { add }) => void setImmediate(add, 1))
    .done();
  t.regex((await warned).message, /add was called after its callback had finished/);
});
