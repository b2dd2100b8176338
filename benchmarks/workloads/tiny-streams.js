const { add, effectFold, numbers, pullFold } = require('../harness/inputs');

const three = (n) => [n, n + 1, n + 2];
const double = (n) => n * 2;

module.exports = {
  title: 'flatMap of 50k three-item streams, each mapped',
  group: 'combining',
  kind: 'other',
  prepare: (scale) => numbers(50_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      const inner = (n) => _.from(three(n)).map(double);
      return (input) => _.from(input).flatMap(inner).reduce(0, add).toPromise();
    },
    'pull-stream'() {
      const pull = require('pull-stream');
      const inner = (n) => pull(pull.values(three(n)), pull.map(double));
      return (input) => pullFold(pull, add, pull.values(input), pull.map(inner), pull.flatten());
    },
    rxjs() {
      const { concatMap, from, lastValueFrom, map, reduce } = require('rxjs');
      const inner = (n) => from(three(n)).pipe(map(double));
      return (input) => lastValueFrom(from(input).pipe(concatMap(inner), reduce(add, 0)));
    },
    most() {
      const { from } = require('most');
      const inner = (n) => from(three(n)).map(double);
      return (input) => from(input).flatMap(inner).reduce(add, 0);
    },
    effect() {
      const effect = require('effect');
      const { flatMap, fromArray, map } = effect.Stream;
      const inner = (n) => map(fromArray(three(n)), double);
      return (input) => effectFold(effect, add, flatMap(fromArray(input), inner));
    },
    highland() {
      const _ = require('highland');
      const inner = (n) => _(three(n)).map(double);
      return (input) => _(input).flatMap(inner).reduce(0, add).toPromise(Promise);
    },
  },
};
