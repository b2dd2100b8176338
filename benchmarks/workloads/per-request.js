const { numbers, orders } = require('../harness/inputs');

const isPaid = (order) => order.isPaid;
const toLine = ({ id, quantity, cents }) => ({ id, total: quantity * cents });

/** Awaits `handle` for each request in turn, and sums the last line of each answer. */
const serving = (handle) => async (requests) => {
  let total = 0;
  for (const items of requests) total += (await handle(items)).at(-1).total;
  return total;
};

module.exports = {
  title: 'a new pipeline over 20 items for each of 10k requests, awaited',
  group: 'consuming',
  kind: 'pipelines',
  prepare(scale) {
    const all = orders(1000);
    return numbers(10_000 * scale).map((id) => all.slice(id % 980, (id % 980) + 20));
  },
  contenders: {
    strath() {
      const _ = require('../..');
      return serving((items) => _(items).filter(isPaid).map(toLine).toArray());
    },
    most() {
      const { from } = require('most');
      const collect = (lines, line) => (lines.push(line), lines);
      return serving((items) => from(items).filter(isPaid).map(toLine).reduce(collect, []));
    },
    'pull-stream'() {
      const pull = require('pull-stream');
      return serving((items) =>
        pull(pull.values(items), pull.filter(isPaid), pull.map(toLine), pull.collectAsPromise()),
      );
    },
    rxjs() {
      const { filter, from, lastValueFrom, map, toArray } = require('rxjs');
      return serving((items) => lastValueFrom(from(items).pipe(filter(isPaid), map(toLine), toArray())));
    },
    highland() {
      const _ = require('highland');
      return serving((items) => _(items).filter(isPaid).map(toLine).collect().toPromise(Promise));
    },
  },
};
