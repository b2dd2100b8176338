const { numbers, orders } = require('../harness/inputs');

const toLine = ({ id, quantity, cents }) => ({ id, total: quantity * cents });

/** Awaits one search for each id, and sums the totals that are found. */
const searching =
  (find) =>
  async ({ all, ids }) => {
    let total = 0;
    for (const id of ids) total += (await find(all, (line) => line.id === id)).total;
    return total;
  };

module.exports = {
  title: '1k searches of 1k records: `map`, `find`',
  group: 'aggregating',
  kind: 'other',
  prepare: (scale) => ({ all: orders(1000), ids: numbers(1000 * scale).map((n) => (n * 7919) % 1000) }),
  contenders: {
    strath() {
      const _ = require('../..');
      return searching((all, isWanted) => _.from(all).map(toLine).find(isWanted).toPromise());
    },
    most() {
      const { from } = require('most');
      const keep = (_none, line) => line;
      return searching((all, isWanted) => from(all).map(toLine).filter(isWanted).take(1).reduce(keep, null));
    },
    'pull-stream'() {
      const pull = require('pull-stream');
      return searching(
        (all, isWanted) =>
          new Promise((resolve) =>
            pull(
              pull.values(all),
              pull.map(toLine),
              pull.find(isWanted, (_error, line) => resolve(line)),
            ),
          ),
      );
    },
    rxjs() {
      const { find, from, lastValueFrom, map } = require('rxjs');
      return searching((all, isWanted) => lastValueFrom(from(all).pipe(map(toLine), find(isWanted))));
    },
  },
};
