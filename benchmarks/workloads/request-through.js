const { append, checksum, numbers, orders } = require('../harness/inputs');
const { mostCore } = require('../harness/peers');

const PAGE = 10;

const isPaid = (order) => order.isPaid;
const costsOver = (least) => (order) => order.cents > least;
const toHit = ({ id, quantity, cents }) => ({ id, score: quantity * cents });

const addHit = (total, hit) => checksum(total, hit.score);

const serving = (handle) => async (requests) => {
  let total = 0;
  for (const request of requests) total = (await handle(request)).reduce(addHit, total);
  return total;
};

function searching(_) {
  const visible = (stream) => stream.filter(isPaid);
  const matching = (least) => (stream) => stream.filter(costsOver(least)).map(toHit);
  const paged = (offset) => (stream) => stream.drop(offset).take(PAGE);
  return serving(({ rows, least, offset }) =>
    _(rows).through(visible).through(matching(least)).through(paged(offset)).collect().toPromise(Promise),
  );
}

module.exports = {
  title: 'three functions for `through` that search and page 48 rows, for each of 4k requests',
  group: 'transforming',
  kind: 'pipelines',
  prepare(scale) {
    const all = orders(1000);
    return numbers(4000 * scale).map((id) => ({
      rows: all.slice(id % 950, (id % 950) + 48),
      least: (id % 5) * 1000,
      offset: (id % 3) * PAGE,
    }));
  },
  contenders: {
    strath: () => searching(require('../..')),
    most() {
      const { from } = require('most');
      const visible = (stream) => stream.filter(isPaid);
      const matching = (least) => (stream) => stream.filter(costsOver(least)).map(toHit);
      const paged = (offset) => (stream) => stream.skip(offset).take(PAGE);
      return serving(({ rows, least, offset }) =>
        from(rows).thru(visible).thru(matching(least)).thru(paged(offset)).reduce(append, []),
      );
    },
    '@most/core'() {
      const { filter, fold, fromArray, map, skip, take } = mostCore();
      const visible = (stream) => filter(isPaid, stream);
      const matching = (least, stream) => map(toHit, filter(costsOver(least), stream));
      const paged = (offset, stream) => take(PAGE, skip(offset, stream));
      return serving(({ rows, least, offset }) =>
        fold(append, [], paged(offset, matching(least, visible(fromArray(rows))))),
      );
    },
    'pull-stream'() {
      const pull = require('pull-stream');
      const { collectAsPromise, filter, map, take, values } = pull;
      const drop = (count) => filter(() => count-- <= 0);
      const visible = filter(isPaid);
      const matching = (least) => (source) => pull(source, filter(costsOver(least)), map(toHit));
      const paged = (offset) => (source) => pull(source, drop(offset), take(PAGE));
      return serving(({ rows, least, offset }) =>
        pull(values(rows), visible, matching(least), paged(offset), collectAsPromise()),
      );
    },
    rxjs() {
      const { filter, from, lastValueFrom, map, pipe, skip, take, toArray } = require('rxjs');
      const visible = filter(isPaid);
      const matching = (least) => pipe(filter(costsOver(least)), map(toHit));
      const paged = (offset) => pipe(skip(offset), take(PAGE));
      return serving(({ rows, least, offset }) =>
        lastValueFrom(from(rows).pipe(visible, matching(least), paged(offset), toArray())),
      );
    },
    highland: () => searching(require('highland')),
  },
};
