const { orders } = require('../harness/inputs');

const SIZE = 100;

const toRow = ({ id, quantity, cents }) => [id, quantity * cents];

/** Gives `job` a database's `insert`, which answers a turn later, and gives what it was sent. */
const inserting = (job) => async (input) => {
  const sent = { batches: 0, total: 0 };
  await job(input, (rows) => {
    sent.batches++;
    for (const row of rows) sent.total += row[1];
    return new Promise((resolve) => setImmediate(resolve));
  });
  return sent;
};

function* batchesOf(input) {
  let rows = [];
  for (const order of input) {
    if (rows.push(toRow(order)) < SIZE) continue;
    yield rows;
    rows = [];
  }
  if (rows.length > 0) yield rows;
}

module.exports = {
  title: '200k rows inserted in batches of 100, one batch at a time',
  group: 'transforming',
  kind: 'other',
  prepare: (scale) => orders(200_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      return inserting((input, insert) => _.from(input).map(toRow).batch(SIZE).forEach(insert));
    },
    generator: () =>
      inserting(async (input, insert) => {
        for (const rows of batchesOf(input)) await insert(rows);
      }),
    rxjs() {
      const { bufferCount, concatMap, from, lastValueFrom, map } = require('rxjs');
      return inserting((input, insert) =>
        lastValueFrom(from(input).pipe(map(toRow), bufferCount(SIZE), concatMap(insert))),
      );
    },
    effect() {
      const { Effect, Stream } = require('effect');
      return inserting((input, insert) => {
        const batches = Stream.fromArray(input).pipe(Stream.map(toRow), Stream.grouped(SIZE));
        return Effect.runPromise(Stream.runForEach(batches, (rows) => Effect.promise(() => insert(rows))));
      });
    },
    highland() {
      const _ = require('highland');
      return inserting((input, insert) => {
        const inserts = _(input)
          .map(toRow)
          .batch(SIZE)
          .flatMap((rows) => _(insert(rows)));
        return new Promise((resolve) => inserts.done(resolve));
      });
    },
  },
};
