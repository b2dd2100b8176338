const { append, checksum, numbers, orders } = require('../harness/inputs');
const { mostCore } = require('../harness/peers');

const isPaid = (order) => order.isPaid;
const toLine = ({ id, country, quantity, cents }) => ({ id, country, total: quantity * cents });
const isExport = (line) => line.country !== 'US';
const toView = ({ id, total }) => ({ id, withTax: total + (total >> 2) });

const addView = (total, view) => checksum(total, view.withTax);

const serving = (handle) => async (requests) => {
  let total = 0;
  for (const rows of requests) total = (await handle(rows)).reduce(addView, total);
  return total;
};

const viewsOf = (_) => _.pipeline(_.filter(isPaid), _.map(toLine), _.filter(isExport), _.map(toView));

/** A pipeline of Highland's can be used only once, so its programs make one for each request. */
const madeAnew = (_) => serving((rows) => _(rows).through(viewsOf(_)).collect().toPromise(Promise));

module.exports = {
  title: 'one `_.pipeline` of four steps, applied to 36 rows for each of 4k requests',
  group: 'transforming',
  kind: 'pipelines',
  prepare(scale) {
    const all = orders(1000);
    return numbers(4000 * scale).map((id) => all.slice(id % 960, (id % 960) + 36));
  },
  contenders: {
    strath() {
      const _ = require('../..');
      const views = viewsOf(_);
      return serving((rows) => _(rows).through(views).toArray());
    },
    'strath, _.pipeline() for each request': () => madeAnew(require('../..')),
    most() {
      const { from } = require('most');
      const views = (rows) => rows.filter(isPaid).map(toLine).filter(isExport).map(toView);
      return serving((rows) => from(rows).thru(views).reduce(append, []));
    },
    '@most/core'() {
      const { filter, fold, fromArray, map } = mostCore();
      const views = (rows) => map(toView, filter(isExport, map(toLine, filter(isPaid, rows))));
      return serving((rows) => fold(append, [], views(fromArray(rows))));
    },
    'pull-stream'() {
      const pull = require('pull-stream');
      const { collectAsPromise, filter, map, values } = pull;
      const views = (rows) => pull(rows, filter(isPaid), map(toLine), filter(isExport), map(toView));
      return serving((rows) => pull(values(rows), views, collectAsPromise()));
    },
    rxjs() {
      const { filter, from, lastValueFrom, map, pipe, toArray } = require('rxjs');
      const views = pipe(filter(isPaid), map(toLine), filter(isExport), map(toView), toArray());
      return serving((rows) => lastValueFrom(views(from(rows))));
    },
    highland: () => madeAnew(require('highland')),
  },
};
