const { Readable, Transform } = require('node:stream');
const { foldEvents } = require('../harness/files');
const { add, orders } = require('../harness/inputs');

const isPaid = (order) => order.isPaid;
const toTotal = (line) => line.total;

/** Stands for a plugin or a parser from another package. */
const plugin = () =>
  new Transform({
    objectMode: true,
    transform: ({ id, quantity, cents }, _encoding, callback) =>
      callback(null, { id, total: quantity * cents }),
  });

const through = (_) => (input) =>
  _(input).filter(isPaid).through(plugin()).map(toTotal).reduce(0, add).toPromise(Promise);

module.exports = {
  title: '100k records `through` a Node transform',
  group: 'transforming',
  kind: 'other',
  prepare: (scale) => orders(100_000 * scale),
  contenders: {
    strath: () => through(require('../..')),
    Transform() {
      const transform = (order, _encoding, callback) => callback(null, isPaid(order) ? order : undefined);
      return (input) => {
        const paid = Readable.from(input).pipe(new Transform({ objectMode: true, transform }));
        return foldEvents(paid.pipe(plugin()), (total, line) => total + toTotal(line));
      };
    },
    highland: () => through(require('highland')),
  },
};
