const { add, effectFold, numbers, pullFold } = require('../harness/inputs');

module.exports = {
  title: 'merge of 100 streams of 5k',
  group: 'combining',
  kind: 'other',
  prepare: (scale) => numbers(100).map(() => numbers(5000 * scale)),
  contenders: {
    strath() {
      const _ = require('../..');
      return (input) => _.from(input.map(_.from)).merge().reduce(0, add).toPromise();
    },
    effect() {
      const effect = require('effect');
      const { fromArray, mergeAll } = effect.Stream;
      const options = { concurrency: 'unbounded' };
      return (input) => effectFold(effect, add, mergeAll(input.map(fromArray), options));
    },
    most() {
      const { from, mergeArray } = require('most');
      return (input) => mergeArray(input.map(from)).reduce(add, 0);
    },
    rxjs() {
      const { lastValueFrom, merge, reduce } = require('rxjs');
      return (input) => lastValueFrom(merge(...input).pipe(reduce(add, 0)));
    },
    'pull-stream'() {
      const [pull, many] = [require('pull-stream'), require('pull-many')];
      return (input) => pullFold(pull, add, many(input.map((row) => pull.values(row))));
    },
    highland() {
      const _ = require('highland');
      return (input) =>
        _(input.map((row) => _(row)))
          .merge()
          .reduce(0, add)
          .toPromise(Promise);
    },
  },
};
