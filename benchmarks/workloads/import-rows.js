const { promisify } = require('node:util');
const { checksum, orders } = require('../harness/inputs');

const BATCH = 25;
const UNPAID = new Error('The order is not paid');

function validate({ id, quantity, cents, isPaid }, callback) {
  if (!isPaid && id % 5 === 0) callback(UNPAID);
  else callback(null, { id, total: quantity * cents });
}

const enrich = ({ id, total }, callback) => process.nextTick(callback, null, { id, total, zone: id % 7 });

function insert(rows, callback) {
  setImmediate(
    callback,
    null,
    rows.reduce((total, row) => checksum(total, row.total + row.zone), 0),
  );
}

const importing = (_) => async (input) => {
  let refused = 0;
  const total = await _(input)
    .flatMap(_.wrapCallback(validate))
    .errors(() => void refused++)
    .map(_.wrapCallback(enrich))
    .parallel(4)
    .batch(BATCH)
    .flatMap(_.wrapCallback(insert))
    .reduce(0, checksum)
    .toPromise(Promise);
  return { total, refused };
};

module.exports = {
  title: '25k rows checked at once, enriched by `parallel(4)` and inserted in batches, all by callbacks',
  group: 'combining',
  kind: 'callbacks',
  prepare: (scale) => orders(25_000 * scale),
  contenders: {
    strath: () => importing(require('../..')),
    'neo-async'() {
      const async = require('neo-async');
      const [mapLimit, mapSeries] = [promisify(async.mapLimit), promisify(async.mapSeries)];
      const each = promisify(async.each);
      return async (input) => {
        const [valid, batches] = [[], []];
        await each(input, (order, done) => {
          validate(order, (error, row) => {
            if (!error) valid.push(row);
            done();
          });
        });
        const rows = await mapLimit(valid, 4, enrich);
        for (let start = 0; start < rows.length; start += BATCH)
          batches.push(rows.slice(start, start + BATCH));
        const total = (await mapSeries(batches, insert)).reduce(checksum, 0);
        return { total, refused: input.length - valid.length };
      };
    },
    highland: () => importing(require('highland')),
  },
};
