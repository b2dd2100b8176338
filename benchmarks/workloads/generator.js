const { add, pullFold } = require('../harness/inputs');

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
  group: 'sources',
  kind: 'other',
  prepare: (scale) => 300_000 * scale,
  contenders: {
    strath: () => generated(require('../..')),
    'pull-stream'() {
      const pull = require('pull-stream');
      return (count) => {
        let n = 0;
        return pullFold(pull, add, (abort, give) => (abort || n === count ? give(true) : give(null, n++)));
      };
    },
    highland: () => generated(require('highland')),
  },
};
