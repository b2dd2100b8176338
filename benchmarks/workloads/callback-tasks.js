const { promisify } = require('node:util');
const { add, numbers, pullFold } = require('../harness/inputs');

const task = (n, callback) => {
  setImmediate(callback, null, n * 2);
};
const inParallel = (_, source) =>
  source.map(_.wrapCallback(task)).parallel(16).reduce(0, add).toPromise(Promise);

module.exports = {
  title: '50k callback tasks, `wrapCallback` and `parallel(16)`',
  group: 'combining',
  kind: 'callbacks',
  prepare: (scale) => numbers(50_000 * scale),
  targets: { 'neo-async': 0.8 },
  contenders: {
    strath() {
      const _ = require('../..');
      return (input) => inParallel(_, _.from(input));
    },
    'neo-async'() {
      const mapLimit = promisify(require('neo-async').mapLimit);
      return async (input) => (await mapLimit(input, 16, task)).reduce(add, 0);
    },
    'pull-stream'() {
      const [pull, paramap] = [require('pull-stream'), require('pull-paramap')];
      return (input) => pullFold(pull, add, pull.values(input), paramap(task, 16));
    },
    rxjs() {
      const { bindNodeCallback, from, lastValueFrom, mergeMap, reduce } = require('rxjs');
      const bound = bindNodeCallback(task);
      const tasks = mergeMap((n) => bound(n), 16);
      return (input) => lastValueFrom(from(input).pipe(tasks, reduce(add, 0)));
    },
    highland() {
      const _ = require('highland');
      return (input) => inParallel(_, _(input));
    },
  },
};
