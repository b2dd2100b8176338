const { Readable } = require('node:stream');
const { add, effectFold, numbers, pullFold } = require('../harness/inputs');

const isEven = (n) => n % 2 === 0;
const addOne = (n) => n + 1;
const chain = (stream) => stream.filter(isEven).map(addOne).reduce(0, add).toPromise(Promise);

module.exports = {
  title: '1M numbers: filter, map, reduce',
  group: 'transforming',
  kind: 'loops',
  targets: { loop: 0.25 },
  prepare: (scale) => numbers(1_000_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      return (input) => chain(_.from(input));
    },
    'strath, _(array)'() {
      const _ = require('../..');
      return (input) => chain(_(input));
    },
    loop: () => (input) => {
      let total = 0;
      for (let index = 0; index < input.length; index++) {
        if (input[index] % 2 === 0) total += input[index] + 1;
      }
      return total;
    },
    most() {
      const { from } = require('most');
      return (input) => from(input).filter(isEven).map(addOne).reduce(add, 0);
    },
    rxjs() {
      const { filter, from, lastValueFrom, map, reduce } = require('rxjs');
      return (input) => lastValueFrom(from(input).pipe(filter(isEven), map(addOne), reduce(add, 0)));
    },
    'pull-stream'() {
      const pull = require('pull-stream');
      return (input) => pullFold(pull, add, pull.values(input), pull.filter(isEven), pull.map(addOne));
    },
    effect() {
      const effect = require('effect');
      const { filter, fromArray, map } = effect.Stream;
      return (input) => effectFold(effect, add, fromArray(input).pipe(filter(isEven), map(addOne)));
    },
    highland() {
      const _ = require('highland');
      return (input) => chain(_(input));
    },
    Readable: () => (input) => Readable.from(input).filter(isEven).map(addOne).reduce(add, 0),
  },
};
