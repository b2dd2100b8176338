const { Readable } = require('node:stream');
const { add, numbers } = require('../harness/inputs');

const task = async (n) => n * 2;
const options = { concurrency: 16 };

module.exports = {
  title: '50k promise tasks, `mapAsync` 16 at a time',
  group: 'asynchronous',
  kind: 'other',
  prepare: (scale) => numbers(50_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      return (input) => _.from(input).mapAsync(task, options).reduce(0, add).toPromise();
    },
    'p-map'() {
      const map = require('p-map').default;
      return async (input) => (await map(input, task, options)).reduce(add, 0);
    },
    Readable: () => (input) => Readable.from(input).map(task, options).reduce(add, 0),
    rxjs() {
      const { from, lastValueFrom, mergeMap, reduce } = require('rxjs');
      return (input) => lastValueFrom(from(input).pipe(mergeMap(task, 16), reduce(add, 0)));
    },
    highland() {
      const _ = require('highland');
      const start = (n) => _(task(n));
      return (input) => _(input).map(start).parallel(16).reduce(0, add).toPromise(Promise);
    },
    scramjet() {
      const { DataStream } = require('scramjet');
      return (input) => DataStream.from(input, { maxParallel: 16 }).map(task).reduce(add, 0);
    },
  },
};
