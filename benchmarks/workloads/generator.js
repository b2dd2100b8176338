const { add } = require('../harness/inputs');

const generated = (_) => (count) => {
  let n = 0;
  const source = _((push, next) => {
    if (n === count) return push(null, _.nil);
    push(null, n++);
    next();
  });
  return source.reduce(0, add).toPromise(Promise);
};

module.exports = {
  title: '300k values from a `(push, next)` generator',
  group: 'highland',
  prepare: (scale) => 300_000 * scale,
  contenders: {
    strath: () => generated(require('../..')),
    highland: () => generated(require('highland')),
  },
};
