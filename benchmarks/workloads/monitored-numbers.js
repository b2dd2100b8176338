const { add, numbers } = require('../harness/inputs');

const isEven = (n) => n % 2 === 0;
const addOne = (n) => n + 1;
const chain = (stream) => stream.filter(isEven).map(addOne).reduce(0, add).toPromise();

module.exports = {
  title: '1M numbers: filter, map, reduce, monitored',
  group: 'transforming',
  kind: 'monitoring',
  target: 0.7,
  prepare: (scale) => numbers(1_000_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      return (input) => chain(_.from(input).monitor('numbers'));
    },
    unmonitored() {
      const _ = require('../..');
      return (input) => chain(_.from(input));
    },
  },
};
