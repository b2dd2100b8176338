const { effectFold } = require('../harness/inputs');

const walk = (position, n) => (position + n * 31) % 1009;
const isHome = (position) => position > 0 && position < 100;
const increment = (count) => count + 1;

module.exports = {
  title: 'a range of 1M: `scan`, `filter`, `count`',
  group: 'sources',
  kind: 'other',
  prepare: (scale) => 1_000_000 * scale,
  contenders: {
    strath() {
      const _ = require('../..');
      return (end) => _.range(0, end).scan(0, walk).filter(isHome).count().toPromise();
    },
    effect() {
      const effect = require('effect');
      const { filter, range, scan } = effect.Stream;
      return (end) =>
        effectFold(
          effect,
          increment,
          range(0, end - 1).pipe(
            scan(() => 0, walk),
            filter(isHome),
          ),
        );
    },
    rxjs() {
      const { count, filter, lastValueFrom, range, scan } = require('rxjs');
      return (end) => lastValueFrom(range(0, end).pipe(scan(walk, 0), filter(isHome), count()));
    },
  },
};
