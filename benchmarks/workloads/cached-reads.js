const { promisify } = require('node:util');
const { checksum, numbers, pullFold } = require('../harness/inputs');
const { observing } = require('../harness/peers');

/** Every hundredth key is new, and the rest have been asked for before. */
const keyOf = (n) => (n % 100 === 0 ? n / 100 : (n * 7919) % Math.ceil(n / 100));

/** Gives a reader with an empty cache. It answers a hit at once, and a miss a turn later. */
function newReader() {
  const cache = new Map();
  return (key, callback) => {
    const cached = cache.get(key);
    if (cached !== undefined) return void callback(null, cached);
    const template = { key, size: (key * 37) % 4096 };
    cache.set(key, template);
    setImmediate(callback, null, template);
  };
}

const addSize = (total, template) => checksum(total, template.size);

const inSeries = (_) => (keys) =>
  _(keys).map(_.wrapCallback(newReader())).series().reduce(0, addSize).toPromise(Promise);

module.exports = {
  title: '50k reads of a cache, `wrapCallback` and `series`, 99 in 100 answered at once',
  group: 'combining',
  kind: 'callbacks',
  prepare: (scale) => numbers(50_000 * scale).map(keyOf),
  contenders: {
    strath: () => inSeries(require('../..')),
    'pull-stream'() {
      const pull = require('pull-stream');
      return (keys) => pullFold(pull, addSize, pull.values(keys), pull.asyncMap(newReader()));
    },
    'neo-async'() {
      const mapSeries = promisify(require('neo-async').mapSeries);
      return async (keys) => (await mapSeries(keys, newReader())).reduce(addSize, 0);
    },
    rxjs() {
      const rxjs = require('rxjs');
      const { concatMap, from, lastValueFrom, reduce } = rxjs;
      return (keys) =>
        lastValueFrom(from(keys).pipe(concatMap(observing(rxjs, newReader())), reduce(addSize, 0)));
    },
    highland: () => inSeries(require('highland')),
  },
};
