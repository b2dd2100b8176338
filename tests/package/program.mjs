// A user's program, which scripts/check-package.ts runs beside an installed copy of the package.
// Its argument is the name that the package was installed under.
import assert from 'node:assert/strict';
import { Buffer } from 'node:buffer';
import { EventEmitter, once } from 'node:events';
import { createReadStream, createWriteStream } from 'node:fs';
import { createRequire } from 'node:module';
import process from 'node:process';
import { createGunzip, createGzip } from 'node:zlib';

const name = process.argv[2];
const require = createRequire(import.meta.url);
const _ = require(name);

// Every entry gives the same objects to `require` and to `import`.
assert.equal(typeof _, 'function');
assert.equal((await import(name)).default, _);
for (const entry of [name, `${name}/lean`, `${name}/formats`, `${name}/node`, `${name}/bullmq`]) {
  const [required, imported] = [require(entry), await import(entry)];
  assert.notEqual(Object.keys(required).length, 0, `${entry} exports nothing`);
  const names = Object.keys(required).filter((key) => !key.startsWith('fantasy-land/'));
  for (const key of names) assert.equal(imported[key], required[key], `${key} of ${entry}`);
}

for (const path of ['lib', 'lib/index', 'lib/index.js']) assert.equal(require(`${name}/${path}`), _);
for (const file of ['highland.js', 'highland.min.js'])
  assert.deepEqual(await _(require(`${name}/dist/${file}`)([1]).map(String)).toArray(), ['1']);

// Highland's API: callbacks, errors as items, forks and a reused pipeline.
const halve = _.wrapCallback((n, callback) =>
  setTimeout(callback, 1, n % 2 ? new Error('odd') : null, n / 2),
);
const halves = _.pipeline(_.map(halve), _.parallel(2));
const numbers = _([2, 3, 4])
  .through(halves)
  .errors((error, push) => push(null, error.message));
const forks = [numbers.fork(), numbers.fork().take(1), _([8]).through(halves)];
assert.deepEqual(await Promise.all(forks.map((fork) => fork.toArray())), [[1, 'odd', 2], [1], [4]]);

// A chain long enough to be compiled.
const sum = _.from(Array.from({ length: 200_000 }, (_unused, index) => index))
  .filter((n) => n % 2 === 1)
  .map((n) => n * 2)
  .reduce(0, _.add);
assert.deepEqual(sum.toArraySync(), [20_000_000_000]);

// The runtime's own streams and emitters.
await _(['one\n', 'two\n', 'three']).through(createGzip()).pipeTo(createWriteStream('words.gz'));
const words = _(createReadStream('words.gz')).through(createGunzip()).split();
assert.deepEqual(await words.mapAsync(async (word) => word.length).toArray(), [3, 3, 5]);
assert.deepEqual(await _(_([1, 2]).toWebStream()).toArray(), [1, 2]);
assert.deepEqual(await _([1, 2]).toNodeStream({ objectMode: true }).toArray(), [1, 2]);

const file = createReadStream(process.execPath);
const closed = once(file, 'close');
for await (const chunk of _(file)) if (chunk.length > 0) break;
await closed;

const emitter = new EventEmitter();
_('tick', emitter).destroy();
assert.equal(emitter.listenerCount('tick'), 0);

// The subpath entries work on the main entry's streams.
const { parseCsv } = require(`${name}/formats`);
assert.deepEqual(await _(['a,b\n1', ',2\n']).through(parseCsv()).toArray(), [{ a: '1', b: '2' }]);
const { map, pipe } = await import(`${name}/lean`);
const strings = pipe([1], map(String));
assert.equal(_(strings), strings);
assert.deepEqual(await strings.append('2').toArray(), ['1', '2']);
const { exec, resumable, sortOnDisk } = require(`${name}/node`);
assert.deepEqual(await _(['b\na\n']).through(exec('sort', [])).lines().toArray(), ['a', 'b']);
const rows = [2, 3, 1].map((id) => ({ id, bytes: Buffer.from([id]), when: new Date(id) }));
const sorted = _(rows).through(sortOnDisk((a, b) => a.id - b.id, { maxBytes: 1 }));
assert.deepEqual(await sorted.toArray(), [rows[2], rows[0], rows[1]]);
const texts = [];
const stopper = new AbortController();
const job = {
  store: { load: () => texts.at(-1), save: (text) => (texts.push(text), stopper.abort()) },
  every: 2,
  source: () => rows,
  steps: (all) => all.collect(),
};
assert.deepEqual(await resumable({ ...job, stop: stopper.signal }).toArray(), []);
assert.deepEqual(await resumable(job).toArray(), [rows]);

console.log('passed');
