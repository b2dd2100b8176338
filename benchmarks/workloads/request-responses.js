const { Transform } = require('node:stream');
const { pipeline } = require('node:stream/promises');
const { checksum, numbers, orders } = require('../harness/inputs');
const { cursorOf, writableTo } = require('../harness/programs');

const isPaid = (order) => order.isPaid;
const toLine = ({ id, country, quantity, cents }) => ({ id, country, total: quantity * cents });
const toText = ({ id, country, total }) => `${id},${country},${total}\n`;

const responding = (newStep) => async (requests) => {
  let total = 0;
  const send = (text) => (total = checksum(total, text.length));
  for (const rows of requests) await pipeline(cursorOf(rows), newStep(), writableTo(send));
  return total;
};

async function* textsOf(rows) {
  for await (const row of rows) if (isPaid(row)) yield toText(toLine(row));
}

module.exports = {
  title: "a `_.pipeline` as a step of Node's `pipeline` over 40 rows, for each of 500 requests",
  group: 'transforming',
  kind: 'pipelines',
  prepare(scale) {
    const all = orders(1000);
    return numbers(500 * scale).map((id) => all.slice(id % 960, (id % 960) + 40));
  },
  contenders: {
    strath() {
      const _ = require('../..');
      return responding(() => _.pipeline(_.filter(isPaid), _.map(toLine), _.map(toText)));
    },
    Transform() {
      const transform = (row, _encoding, callback) =>
        callback(null, isPaid(row) ? toText(toLine(row)) : undefined);
      return responding(() => new Transform({ objectMode: true, transform }));
    },
    'async generator': () => responding(() => textsOf),
  },
};
