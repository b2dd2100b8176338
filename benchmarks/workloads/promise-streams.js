const { add, numbers } = require('../harness/inputs');

const lookUp = async (id) => id * 2;

module.exports = {
  title: '20k promises, each made a stream in `flatMap`',
  group: 'combining',
  kind: 'other',
  prepare: (scale) => numbers(20_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      const inner = (id) => _(lookUp(id));
      return (ids) => _.from(ids).flatMap(inner).reduce(0, add).toPromise();
    },
    most() {
      const { from, fromPromise } = require('most');
      const inner = (id) => fromPromise(lookUp(id));
      return (ids) => from(ids).concatMap(inner).reduce(add, 0);
    },
    rxjs() {
      const { concatMap, from, lastValueFrom, reduce } = require('rxjs');
      return (ids) => lastValueFrom(from(ids).pipe(concatMap(lookUp), reduce(add, 0)));
    },
    highland() {
      const _ = require('highland');
      const inner = (id) => _(lookUp(id));
      return (ids) => _(ids).flatMap(inner).reduce(0, add).toPromise(Promise);
    },
  },
};
