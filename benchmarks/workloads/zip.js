const { add, effectFold, numbers } = require('../harness/inputs');

const addProduct = (total, [quantity, cents]) => total + quantity * cents;
const multiply = (quantity, cents) => quantity * cents;

module.exports = {
  title: 'zip of two sources of 100k',
  group: 'combining',
  kind: 'other',
  prepare: (scale) => [7, 9900].map((limit) => numbers(100_000 * scale).map((n) => n % limit)),
  contenders: {
    strath() {
      const _ = require('../..');
      return ([left, right]) => _.from(left).zip(_.from(right)).reduce(0, addProduct).toPromise();
    },
    effect() {
      const effect = require('effect');
      const { fromArray, zipWith } = effect.Stream;
      return ([left, right]) => effectFold(effect, add, zipWith(fromArray(left), fromArray(right), multiply));
    },
    most() {
      const { from, zip } = require('most');
      return ([left, right]) => zip(multiply, from(left), from(right)).reduce(add, 0);
    },
  },
};
