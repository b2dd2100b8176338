// A lone pipeline is inlined whole, which flatters every library. These run first, as the other
// pipelines of a real program would have.
const { Readable, Transform } = require('node:stream');
const { mostCore } = require('./peers');

const numbers = Array.from({ length: 12_000 }, (_unused, index) => index);

const pipelines = [
  { test: (n) => n % 3 !== 0, change: (n) => n * 7, fold: (memo, n) => memo ^ n },
  { test: (n) => n > 10, change: (n) => ({ n }), fold: (memo, { n }) => Math.max(memo, n) },
  { test: (n) => n % 5 < 4, change: (n) => `#${n}`, fold: (memo, text) => memo + text.length },
  { test: (n) => n !== 99, change: (n) => [n, n], fold: (memo, pair) => memo - pair[1] },
  { test: (n) => (n & 8) === 0, change: (n) => n / 4, fold: (memo, n) => memo + n },
  { test: (n) => n < 11_000, change: (n) => n % 2 === 0, fold: (memo, isEven) => memo + Number(isEven) },
];

const parts = [numbers.slice(0, 500), numbers.slice(500, 1000), numbers.slice(1000, 1500)];

async function highlandStyle(_, { test, change, fold }) {
  const finish = (stream) => stream.reduce(0, fold).toPromise(Promise);
  const later = _.wrapCallback((n, callback) => queueMicrotask(() => callback(null, change(n))));
  await finish(_(numbers).filter(test).map(change));
  await finish(_(numbers).map(change).drop(1));
  await finish(_(parts).flatMap((part) => _(part).map(change)));
  await finish(_(parts).map(_).merge().map(change));
  await finish(_(parts[0]).map(later).parallel(4));
}

const libraries = {
  async strath(steps) {
    const _ = require('../..');
    await highlandStyle(_, steps);
    for await (const value of _(parts[0]).mapAsync(async (n) => steps.change(n))) steps.fold(0, value);
  },
  highland: (steps) => highlandStyle(require('highland'), steps),
  async most({ test, change, fold }) {
    const { from, mergeArray } = require('most');
    await from(numbers).filter(test).map(change).reduce(fold, 0);
    await from(numbers).map(change).skip(1).reduce(fold, 0);
    await from(parts)
      .flatMap((part) => from(part).map(change))
      .reduce(fold, 0);
    await mergeArray(parts.map(from)).map(change).reduce(fold, 0);
  },
  async '@most/core'({ test, change, fold: step }) {
    const { chain, filter, fold, fromArray, map, mergeArray, skip } = mostCore();
    const finish = (stream) => fold(step, 0, stream);
    await finish(map(change, filter(test, fromArray(numbers))));
    await finish(skip(1, map(change, fromArray(numbers))));
    await finish(chain((part) => map(change, fromArray(part)), fromArray(parts)));
    await finish(map(change, mergeArray(parts.map(fromArray))));
  },
  async rxjs({ test, change, fold }) {
    const { concatMap, filter, from, map, mergeAll, reduce, skip } = require('rxjs');
    const finish = (observable) => observable.pipe(reduce(fold, 0)).subscribe();
    finish(from(numbers).pipe(filter(test), map(change)));
    finish(from(numbers).pipe(map(change), skip(1)));
    finish(from(parts).pipe(concatMap((part) => from(part).pipe(map(change)))));
    finish(from(parts).pipe(mergeAll(), map(change)));
  },
  effect({ test, change, fold }) {
    const { Effect, Stream } = require('effect');
    const stream = Stream.fromArray(numbers).pipe(Stream.filter(test), Stream.map(change));
    return Effect.runPromise(Stream.runFold(stream, () => 0, fold));
  },
  'pull-stream'({ test, change, fold }) {
    const pull = require('pull-stream');
    const finish = (...stages) => new Promise((resolve) => pull(...stages, pull.reduce(fold, 0, resolve)));
    return Promise.all([
      finish(pull.values(numbers), pull.filter(test), pull.map(change)),
      finish(pull.values(parts), pull.map(pull.values), pull.flatten(), pull.map(change)),
    ]);
  },
  scramjet: ({ test, change, fold }) =>
    require('scramjet').DataStream.from(parts[1]).filter(test).map(change).reduce(fold, 0),
  Readable: ({ test, change, fold }) => Readable.from(parts[1]).filter(test).map(change).reduce(fold, 0),
  Transform({ change }) {
    const transform = (n, _encoding, callback) => callback(null, change(n));
    return Readable.from(numbers)
      .pipe(new Transform({ objectMode: true, transform }))
      .toArray();
  },
  'neo-async'({ change }) {
    const task = (n, callback) => queueMicrotask(() => callback(null, change(n)));
    return new Promise((resolve) => require('neo-async').mapLimit(numbers, 4, task, resolve));
  },
  'p-map': ({ change }) => require('p-map').default(numbers, async (n) => change(n), { concurrency: 4 }),
  async asynciterator({ test, change, fold }) {
    const iterator = require('asynciterator').fromArray(numbers).filter(test).map(change);
    for await (const value of iterator) fold(0, value);
  },
};

/** Parsers and hand-written code take no callbacks that could be inlined, so they have no entry. */
async function warmUp(library) {
  for (const steps of pipelines) await libraries[library]?.(steps);
}

module.exports = { warmUp };
