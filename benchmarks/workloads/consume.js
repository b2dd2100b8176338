const { add, numbers } = require('../harness/inputs');

const consumed = (_) => (input) => {
  const doubled = _(input).consume((error, n, push, next) => {
    if (n === _.nil) return push(null, n);
    push(error, n * 2);
    next();
  });
  return doubled.reduce(0, add).toPromise(Promise);
};

module.exports = {
  title: '300k values through a `consume` stage',
  group: 'highland',
  prepare: (scale) => numbers(300_000 * scale),
  contenders: {
    strath: () => consumed(require('../..')),
    highland: () => consumed(require('highland')),
  },
};
