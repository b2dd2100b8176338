const { once } = require('node:events');
const { createReadStream, mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const path = require('node:path');
const { createInterface } = require('node:readline');
const { orders } = require('../harness/inputs');

const parse = (line) => JSON.parse(line);
const isPaid = (order) => order.isPaid;
const addCents = (total, order) => total + order.cents;
const sum = (lines) => lines.map(parse).filter(isPaid).reduce(0, addCents).toPromise(Promise);

async function sumEvents(emitter, event, lastEvent) {
  let total = 0;
  emitter.on(event, (line) => {
    const order = parse(line);
    if (isPaid(order)) total = addCents(total, order);
  });
  await once(emitter, lastEvent);
  return total;
}

module.exports = {
  title: 'a file of 100k JSON lines: split, parse, filter, sum',
  group: 'text',
  kind: 'other',
  prepare(scale) {
    const file = path.join(mkdtempSync(path.join(tmpdir(), 'strath-')), 'orders.jsonl');
    const lines = orders(100_000 * scale).map((order) => JSON.stringify(order));
    writeFileSync(file, lines.join('\n'));
    return file;
  },
  cleanUp: (file) => rmSync(path.dirname(file), { recursive: true }),
  contenders: {
    strath() {
      const _ = require('../..');
      return (file) => sum(_(createReadStream(file)).split());
    },
    readline: () => (file) => sumEvents(createInterface({ input: createReadStream(file) }), 'line', 'close'),
    split2() {
      const split = require('split2');
      return (file) => sumEvents(createReadStream(file).pipe(split()), 'data', 'end');
    },
    highland() {
      const _ = require('highland');
      return (file) => sum(_(createReadStream(file)).split());
    },
    scramjet() {
      const { StringStream } = require('scramjet');
      return (file) =>
        StringStream.from(createReadStream(file)).lines().parse(parse).filter(isPaid).reduce(addCents, 0);
    },
  },
};
