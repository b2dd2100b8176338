const { Transform } = require('node:stream');
const { pipeline } = require('node:stream/promises');
const { checksum, orders } = require('../harness/inputs');
const { cursorOf, writableTo } = require('../harness/programs');

const isPaid = (order) => order.isPaid;
const toLine = ({ id, country, quantity, cents }) => ({ id, country, total: quantity * cents });
const isExport = (line) => line.country !== 'US';
const toEntry = ({ id, total }) => ({ id, duty: total >> 3 });

/** Each step stands for a plugin that filters and maps. `stepOf` makes one. */
const exporting = (stepOf) => async (input) => {
  let total = 0;
  const ledger = writableTo((entry) => (total = checksum(total, entry.duty)));
  await pipeline(cursorOf(input), stepOf(isPaid, toLine), stepOf(isExport, toEntry), ledger);
  return total;
};

// Highland is left out: with its pipelines as steps, Node's `pipeline` never settles.
module.exports = {
  title: "100k records through two `_.pipeline`s, as steps of Node's `pipeline`",
  group: 'transforming',
  kind: 'pipelines',
  prepare: (scale) => orders(100_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      return exporting((test, change) => _.pipeline(_.filter(test), _.map(change)).toNodeTransform());
    },
    Transform: () =>
      exporting((test, change) => {
        const transform = (row, _encoding, callback) => callback(null, test(row) ? change(row) : undefined);
        return new Transform({ objectMode: true, transform });
      }),
    'async generator': () =>
      exporting(
        (test, change) =>
          async function* (rows) {
            for await (const row of rows) if (test(row)) yield change(row);
          },
      ),
  },
};
