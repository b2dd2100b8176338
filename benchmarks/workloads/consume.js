const { add, numbers, pullFold } = require('../harness/inputs');

const consumed = (_) => (input) => {
  const doubled = _(input).consume((error, n, push, next) => {
    if (n === _.nil) return push(null, n);
    push(error, n * 2);
    next();
  });
  return doubled.reduce(0, add).toPromise(Promise);
};

module.exports = {
  title: "300k values through the user's own operator, by `consume`",
  group: 'transforming',
  kind: 'other',
  prepare: (scale) => numbers(300_000 * scale),
  contenders: {
    strath: () => consumed(require('../..')),
    rxjs() {
      const { from, lastValueFrom, Observable, reduce } = require('rxjs');
      const doubled = (source) =>
        new Observable((subscriber) =>
          source.subscribe({
            next: (n) => subscriber.next(n * 2),
            error: (error) => subscriber.error(error),
            complete: () => subscriber.complete(),
          }),
        );
      return (input) => lastValueFrom(from(input).pipe(doubled, reduce(add, 0)));
    },
    'pull-stream'() {
      const pull = require('pull-stream');
      const doubled = (read) => (abort, give) =>
        read(abort, (end, n) => (end ? give(end) : give(null, n * 2)));
      return (input) => pullFold(pull, add, pull.values(input), doubled);
    },
    highland: () => consumed(require('highland')),
  },
};
