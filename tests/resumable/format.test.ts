import { createHash } from 'node:crypto';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { runInNewContext } from 'node:vm';
import test from 'ava';
import { resumable } from '../../source/node';
import { digestOf } from '../../source/node/resumable/item';
import { _, boom, range } from '../support';
import { sampleJob } from './sample-job';
import { memoryStore, place } from './support';

/** What a later run finds of a value that was saved in a store which keeps UTF-8. */
async function afterResuming<T>(value: T): Promise<T> {
  let bytes = undefined as Buffer | undefined;
  let found: T | undefined;
  const stopper = new AbortController();
  const store = { load: () => bytes?.toString(), save: (text: string) => (bytes = Buffer.from(text)) };
  const options = { store, source: () => [1, 2] };
  await resumable({
    ...options,
    stop: stopper.signal,
    steps: (all, job) => (job.state('it', { value }), all.tap(() => stopper.abort())),
  }).done();
  await resumable({
    ...options,
    steps: (all, job) => ((found = job.state<{ value?: T }>('it', {}).value), all),
  }).done();
  if (bytes?.includes(0) === true) throw new Error('a text column could not hold the state');
  return found as T;
}

const PRIMITIVES = [
  undefined,
  null,
  -0,
  NaN,
  -Infinity,
  1e21,
  0.1,
  10n ** 30n,
  true,
  '',
  '\0\n\u2028"\\',
  '\ud800',
  '😀',
];
const large = range(100);

const COMING_BACK: Record<string, unknown> = {
  primitives: PRIMITIVES,
  'large collections': [large, new Set(large.map(String)), new Map(large.map((key) => [key, key / 3]))],
  'large collections with one odd member': PRIMITIVES.map((odd) => [
    [...large, odd],
    new Set([...large, odd]),
    new Map<unknown, unknown>([...large.entries(), ['odd', odd], [odd, 1]]),
  ]),
  'a large Map of objects': new Map(large.map((key) => [key, { key }])),
  'large collections of records, with one odd member': [
    ...PRIMITIVES,
    ...[new Date(1), new Set(), Buffer.from('a'), Object.create(null) as object, Array(2)],
    JSON.parse('{ "__proto__": 1, "toJSON": 2 }') as object,
    range(40).reduce<unknown>((inner) => [inner], null),
  ].map((odd) => [...large.map((key) => ({ key, list: [key] })), { odd }]),
  holes: [Object.assign([], { 2: 1 }), Object.assign(large.slice(), { 200: 1 })],
  dates: [new Date(0), new Date(8.64e15)],
  bytes: [Buffer.from('abc'), Buffer.alloc(0), new Float64Array([-0, NaN]), new BigInt64Array(2).subarray(1)],
  'no prototype': Object.assign(Object.create(null) as object, { a: 1 }),
  'odd keys': JSON.parse(
    '{ "__proto__": { "a": 1 }, "__proto___": 2, "constructor": 3, "\\ud800": 4, "then": 5 }',
  ) as unknown,
};

for (const [title, value] of Object.entries(COMING_BACK))
  test(`it comes back the same: ${title}`, async (t) =>
    t.true(isDeepStrictEqual(await afterResuming(value), value)));

test('what is shared stays shared, also in a circle', async (t) => {
  const map = new Map<string, unknown>([['large', large]]);
  const [first, second] = await afterResuming([map.set('self', map), large] as const);
  t.is(first.get('self'), first);
  t.is(first.get('large'), second);
});

test('a member of a large collection stays shared, wherever else it is', async (t) => {
  const rows = large.map((key) => ({ tags: [key] }));
  const { tags } = rows[99] as { tags: number[] };
  const before = await afterResuming([tags, rows] as const);
  t.is(before[0], before[1][99]?.tags as number[]);
  const after = await afterResuming([rows, tags] as const);
  t.is(after[1], after[0][99]?.tags as number[]);
  const [first, second] = await afterResuming([rows, [...rows]] as const);
  t.is(first[5], second[5]);
  const twice = await afterResuming([...rows, rows[0]]);
  t.is(twice[100], twice[0]);
});

test('an invalid Date, and plain data of another realm, come back', async (t) => {
  t.is((await afterResuming(new Date(NaN))).getTime(), NaN);
  t.deepEqual(await afterResuming(runInNewContext('({ list: [new Map([[1, 2]])] })')), {
    list: [new Map([[1, 2]])],
  });
});

const REFUSED: Record<string, unknown[]> = {
  'a function': [() => {}],
  'a symbol': [Symbol('a'), new Set([Symbol.iterator])],
  'an instance of Tally': [new (class Tally extends Map {})(), new (class Tally extends Array {})()],
  'an instance of Map': [new (class Map extends Set {})()],
  'an instance of Error': [boom],
  'an instance of RegExp': [/a/g],
  'an instance of Promise': [Promise.resolve()],
  'an instance of a class': [Object.create({ inherited: 1 }), Object.create(Object.create(null) as object)],
  'a proxy': [new Proxy({}, {})],
  'an object with a getter': [Object.defineProperty({}, 'now', { get: Date.now, enumerable: true })],
  'an object with a hidden property': [Object.defineProperty({}, 'secret', { value: 1 })],
  'an object with a symbol': [{ [Symbol('a')]: 1 }],
  'an Array with a property': [/a/.exec('a'), Object.assign(large.slice(), { total: 1 })],
  'a Map with a property': [Object.assign(new Map(), { total: 1 })],
  'a Uint8Array with a property': [Object.assign(new Uint8Array(1), { total: 1 })],
  'an object as a key': [new Set([[1]]), new Map([[new Date(), 1]]), new Set([...large, {}])],
};

for (const [flaw, values] of Object.entries(REFUSED)) {
  test(`it is refused: ${flaw}`, async (t) => {
    const message = new RegExp(`job.state\\("it"\\) holds ${flaw}`);
    for (const value of values.flatMap((one) => [one, [...large, one]]))
      await t.throwsAsync(afterResuming([{ value }]), { code: 'STRATH_NOT_RESUMABLE', message });
  });
}

test('a state that is nested too deep is refused', async (t) => {
  const deep = range(100_000).reduce<unknown>((inner) => ({ inner }), null);
  await t.throwsAsync(afterResuming(deep), { code: 'STRATH_NOT_RESUMABLE', message: /RangeError/ });
});

class Row {
  constructor(public cells: unknown) {}
}

/** Each makes an item around a number, and gives the way to change it in place. */
const ITEMS: Record<string, (number: number) => [item: unknown, change: () => unknown]> = {
  'nested data': (number, list = [number]) => [{ inner: { list }, method: Math.abs }, () => list.pop()],
  'an instance': (number, row = new Row([number])) => [row, () => (row.cells = 0)],
  bytes: (number, bytes = Buffer.from([number])) => [bytes, () => bytes.fill(9)],
  'a Map': (number, map = new Map([['key', new Set([number])]])) => [map, () => map.get('key')?.clear()],
  'a Date': (number, date = new Date(number)) => [{ date, stream: _([]) }, () => date.setTime(9)],
  'a circle': (number, circle: Record<string, unknown> = { number }) => [
    Object.assign(circle, { circle }),
    () => (circle.number = 9),
  ],
};

for (const [title, make] of Object.entries(ITEMS)) {
  test(`the last item is known again as the source gave it: ${title}`, async (t) => {
    const store = memoryStore(1);
    const job = (number: number) => {
      const [item, change] = make(number);
      return resumable({ store, every: 1, source: () => [item], steps: (all) => all.tap(change) }).toArray();
    };
    await t.throwsAsync(job(1), { is: boom });
    store.savesLeft = Infinity;
    await t.throwsAsync(job(2), { code: 'STRATH_STATE_MISMATCH' });
    t.deepEqual(await job(1), []);
  });
}

test('digests are those of format 1', (t) => {
  const item = {
    text: 'a"',
    list: [1n, null, undefined, new Set([true])],
    at: new Date(5),
    bytes: Buffer.from('a'),
  };
  const outline = '{"text":"a\\"","list":[1,null,undefined,[true]],"at":@5,"bytes":#YQ==}';
  t.is(digestOf(item), createHash('sha256').update(outline).digest('hex'));
});

// format-1.state is what `sampleJob` saved at its stop. It stands for users' stores, so it must never be made anew.
test.serial('a state of format 1 is resumed', async (t) => {
  const [unbroken, resumed, home] = [place(), place(), process.cwd()];
  t.teardown(() => process.chdir(home));
  process.chdir(unbroken.folder);
  const expected = await sampleJob().toArray();

  const sample = path.join(__dirname, 'format-1.state');
  const header = JSON.parse(readFileSync(sample, 'utf8').split('\n')[1] ?? '') as {
    files: [[string, number]];
  };
  const [[name, length]] = header.files;
  process.chdir(resumed.folder);
  copyFileSync(sample, 'state');
  writeFileSync(name, `${unbroken.read(name).slice(0, length)} and what came after the save`);
  const seen: number[] = [];
  t.deepEqual(await sampleJob((number) => seen.push(number)).toArray(), expected);
  t.deepEqual(resumed.outputs(), unbroken.outputs());
  t.deepEqual(seen, range(80).slice(70));
});
