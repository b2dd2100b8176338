const { promisify } = require('node:util');
const { numbers, pullFold } = require('../harness/inputs');
const { observing } = require('../harness/peers');

/** These stand for a file system, whose own cost would hide that of the libraries. */
function readFolder(folder, callback) {
  setImmediate(callback, null, folder.entries);
}

function stat(entry, callback) {
  setImmediate(callback, null, { isFile: entry % 9 !== 0, size: (entry * 131) % 8192 });
}

const isFile = (stats) => stats.isFile;
const addSize = (total, stats) => total + stats.size;

const walking = (_) => (folders) =>
  _(folders)
    .flatMap(_.wrapCallback(readFolder))
    .flatten()
    .map(_.wrapCallback(stat))
    .parallel(8)
    .filter(isFile)
    .reduce(0, addSize)
    .toPromise(Promise);

module.exports = {
  title: '1.5k folders listed in series, and their 30k entries looked at by `parallel(8)`',
  group: 'combining',
  kind: 'callbacks',
  prepare: (scale) =>
    numbers(1500 * scale).map((id) => ({ entries: numbers(1 + (id % 39)).map((n) => id * 40 + n) })),
  contenders: {
    strath: () => walking(require('../..')),
    'neo-async'() {
      const async = require('neo-async');
      const [concatSeries, mapLimit] = [promisify(async.concatSeries), promisify(async.mapLimit)];
      return async (folders) => {
        const entries = await concatSeries(folders, readFolder);
        return (await mapLimit(entries, 8, stat)).filter(isFile).reduce(addSize, 0);
      };
    },
    'pull-stream'() {
      const [pull, paramap] = [require('pull-stream'), require('pull-paramap')];
      const { asyncMap, filter, flatten, values } = pull;
      return (folders) =>
        pullFold(
          pull,
          addSize,
          values(folders),
          asyncMap(readFolder),
          flatten(),
          paramap(stat, 8),
          filter(isFile),
        );
    },
    rxjs() {
      const rxjs = require('rxjs');
      const { concatMap, filter, from, lastValueFrom, mergeAll, mergeMap, reduce } = rxjs;
      const steps = [concatMap(observing(rxjs, readFolder)), mergeAll(), mergeMap(observing(rxjs, stat), 8)];
      return (folders) => lastValueFrom(from(folders).pipe(...steps, filter(isFile), reduce(addSize, 0)));
    },
    highland: () => walking(require('highland')),
  },
};
