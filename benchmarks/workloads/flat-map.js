const { Readable } = require('node:stream');
const { add, effectFold, numbers, pullFold } = require('../harness/inputs');

module.exports = {
  title: 'flatMap of 700 streams of 700',
  group: 'combining',
  kind: 'other',
  prepare: (scale) => numbers(700 * scale).map(() => numbers(700)),
  contenders: {
    strath() {
      const _ = require('../..');
      return (input) => _.from(input).flatMap(_.from).reduce(0, add).toPromise();
    },
    loop: () => (input) => {
      let total = 0;
      for (const row of input) for (let index = 0; index < row.length; index++) total += row[index];
      return total;
    },
    effect() {
      const effect = require('effect');
      const { flatMap, fromArray } = effect.Stream;
      return (input) => effectFold(effect, add, fromArray(input).pipe(flatMap((row) => fromArray(row))));
    },
    most() {
      const { from } = require('most');
      return (input) => from(input).flatMap(from).reduce(add, 0);
    },
    rxjs() {
      const { concatAll, from, lastValueFrom, reduce } = require('rxjs');
      return (input) => lastValueFrom(from(input).pipe(concatAll(), reduce(add, 0)));
    },
    'pull-stream'() {
      const pull = require('pull-stream');
      return (input) => pullFold(pull, add, pull.values(input), pull.flatten());
    },
    highland() {
      const _ = require('highland');
      return (input) => _(input).flatMap(_).reduce(0, add).toPromise(Promise);
    },
    Readable: () => (input) =>
      Readable.from(input)
        .flatMap((row) => row)
        .reduce(add, 0),
  },
};
