const { PassThrough } = require('node:stream');
const { foldEvents } = require('../harness/files');
const { add, orders } = require('../harness/inputs');

const isPaid = (order) => order.isPaid;
const toTotal = (order) => order.quantity * order.cents;

function writeAll(stream, input) {
  for (const order of input) stream.write(order);
  stream.end();
}

const written = (_) => (input) => {
  const inbox = _();
  const total = inbox.filter(isPaid).map(toTotal).reduce(0, add).toPromise(Promise);
  writeAll(inbox, input);
  return total;
};

module.exports = {
  title: '300k messages written to a stream: filter, map, sum',
  group: 'stream',
  kind: 'other',
  prepare: (scale) => orders(300_000 * scale),
  contenders: {
    strath: () => written(require('../..')),
    rxjs() {
      const { filter, lastValueFrom, map, reduce, Subject } = require('rxjs');
      return (input) => {
        const inbox = new Subject();
        const total = lastValueFrom(inbox.pipe(filter(isPaid), map(toTotal), reduce(add, 0)));
        for (const order of input) inbox.next(order);
        inbox.complete();
        return total;
      };
    },
    PassThrough: () => (input) => {
      const inbox = new PassThrough({ objectMode: true });
      const total = foldEvents(inbox, (sum, order) => (isPaid(order) ? sum + toTotal(order) : sum));
      writeAll(inbox, input);
      return total;
    },
    highland: () => written(require('highland')),
  },
};
