const { promisify } = require('node:util');
const { numbers, pullFold } = require('../harness/inputs');

const read = (id, callback) => setImmediate(callback, null, `${id % 977};${id % 13}`);
const parse = (id, text) => ({ id, size: Number.parseInt(text, 10) });
const addSize = (total, { id, size }) => total + size + (id % 2);

function readAndParse(id, callback) {
  read(id, (error, text) => (error ? callback(error) : callback(null, parse(id, text))));
}

function merging(_) {
  const textOf = _.wrapCallback(read);
  return (ids) =>
    _(ids)
      .map((id) => textOf(id).map((text) => parse(id, text)))
      .mergeWithLimit(8)
      .reduce(0, addSize)
      .toPromise(Promise);
}

module.exports = {
  title: '25k callback reads, each with a `map` of its own, by `mergeWithLimit(8)`',
  group: 'combining',
  kind: 'callbacks',
  prepare: (scale) => numbers(25_000 * scale),
  contenders: {
    strath: () => merging(require('../..')),
    'neo-async'() {
      const mapLimit = promisify(require('neo-async').mapLimit);
      return async (ids) => (await mapLimit(ids, 8, readAndParse)).reduce(addSize, 0);
    },
    'pull-stream'() {
      const [pull, paramap] = [require('pull-stream'), require('pull-paramap')];
      return (ids) => pullFold(pull, addSize, pull.values(ids), paramap(readAndParse, 8, false));
    },
    highland: () => merging(require('highland')),
  },
};
