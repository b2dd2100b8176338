const { add, effectFold } = require('../harness/inputs');

function* naturals() {
  for (let n = 0; ; n++) yield n;
}
const triple = (n) => n * 3;
const below = (limit) => (n) => n < limit;

module.exports = {
  title: 'an endless generator, `map`, `takeWhile` for 500k, `sum`',
  group: 'sources',
  kind: 'other',
  prepare: (scale) => 1_500_000 * scale,
  contenders: {
    strath() {
      const _ = require('../..');
      return (limit) => _(naturals()).map(triple).takeWhile(below(limit)).sum().toPromise();
    },
    most() {
      const { from } = require('most');
      return (limit) => from(naturals()).map(triple).takeWhile(below(limit)).reduce(add, 0);
    },
    effect() {
      const effect = require('effect');
      const { fromIterable, map, takeWhile } = effect.Stream;
      return (limit) =>
        effectFold(effect, add, fromIterable(naturals()).pipe(map(triple), takeWhile(below(limit))));
    },
    rxjs() {
      const { from, lastValueFrom, map, reduce, takeWhile } = require('rxjs');
      return (limit) =>
        lastValueFrom(from(naturals()).pipe(map(triple), takeWhile(below(limit)), reduce(add, 0)));
    },
  },
};
