const { promisify } = require('node:util');
const { checksum, orders, pullFold } = require('../harness/inputs');

function findMatch({ id, cents, isPaid }, callback) {
  setImmediate(callback, null, isPaid ? { id, archive: cents % 64 } : false);
}

function saveMatch({ id, archive }, callback) {
  setImmediate(callback, null, id + archive);
}

const jobOf = (task) => (value) => (callback) => task(value, callback);

const matching = (_) => (input) =>
  _(input)
    .map(jobOf(findMatch))
    .nfcall([])
    .parallel(10)
    .compact()
    .map(jobOf(saveMatch))
    .nfcall([])
    .parallel(10)
    .reduce(0, checksum)
    .toPromise(Promise);

// rxjs has no operator that runs tasks in parallel and keeps their order.
module.exports = {
  title: '20k records through two rounds of `nfcall` and `parallel(10)`, answered by `setImmediate`',
  group: 'combining',
  kind: 'callbacks',
  prepare: (scale) => orders(20_000 * scale),
  contenders: {
    strath: () => matching(require('../..')),
    'neo-async'() {
      const mapLimit = promisify(require('neo-async').mapLimit);
      return async (input) => {
        const matches = (await mapLimit(input, 10, findMatch)).filter(Boolean);
        return (await mapLimit(matches, 10, saveMatch)).reduce(checksum, 0);
      };
    },
    'pull-stream'() {
      const [pull, paramap] = [require('pull-stream'), require('pull-paramap')];
      return (input) =>
        pullFold(
          pull,
          checksum,
          pull.values(input),
          paramap(findMatch, 10),
          pull.filter(Boolean),
          paramap(saveMatch, 10),
        );
    },
    highland: () => matching(require('highland')),
  },
};
