const { add, effectFold, numbers } = require('../harness/inputs');

const SIZE = 8;

const average = (prices) => prices.reduce(add, 0) / SIZE;
const higher = (a, b) => Math.max(a, b);

module.exports = {
  title: 'the highest moving average of 200k prices, by `window(8)`',
  group: 'transforming',
  kind: 'other',
  prepare: (scale) => numbers(200_000 * scale).map((n) => (n * 7919) % 9973),
  contenders: {
    strath() {
      const _ = require('../..');
      return (prices) => _.from(prices).window(SIZE).map(average).max().toPromise();
    },
    most() {
      const { from } = require('most');
      const slide = (recent, price) => {
        const next = recent.slice(recent.length === SIZE ? 1 : 0);
        next.push(price);
        return next;
      };
      return (prices) => from(prices).scan(slide, []).skip(SIZE).map(average).reduce(higher, 0);
    },
    rxjs() {
      const { bufferCount, filter, from, lastValueFrom, map, reduce } = require('rxjs');
      const isFull = (recent) => recent.length === SIZE;
      return (prices) =>
        lastValueFrom(
          from(prices).pipe(bufferCount(SIZE, 1), filter(isFull), map(average), reduce(higher, 0)),
        );
    },
    effect() {
      const effect = require('effect');
      const { fromArray, map, sliding } = effect.Stream;
      return (prices) => effectFold(effect, higher, fromArray(prices).pipe(sliding(SIZE), map(average)));
    },
  },
};
