const { add, effectFold, numbers } = require('../harness/inputs');

const toMean = (samples) => samples.reduce(add, 0) / samples.length;

module.exports = {
  title: 'two series of 250k joined by `concat`, then `drop`, and the mean of each `batch(10)`',
  group: 'transforming',
  kind: 'other',
  prepare: (scale) => [97, 89].map((limit) => numbers(250_000 * scale).map((n) => n % limit)),
  contenders: {
    strath() {
      const _ = require('../..');
      return ([early, late]) =>
        _.from(early).concat(_.from(late)).drop(100).batch(10).map(toMean).reduce(0, add).toPromise();
    },
    effect() {
      const effect = require('effect');
      const { concat, drop, fromArray, grouped, map } = effect.Stream;
      return ([early, late]) =>
        effectFold(
          effect,
          add,
          map(grouped(drop(concat(fromArray(early), fromArray(late)), 100), 10), toMean),
        );
    },
    rxjs() {
      const { bufferCount, concat, lastValueFrom, map, reduce, skip } = require('rxjs');
      return ([early, late]) =>
        lastValueFrom(concat(early, late).pipe(skip(100), bufferCount(10), map(toMean), reduce(add, 0)));
    },
  },
};
