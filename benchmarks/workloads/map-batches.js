const { add, numbers } = require('../harness/inputs');

const [SIZE, CONCURRENCY] = [100, 4];

const lookUp = async (ids) => ids.map((id) => id * 2);

function* batchesOf(input) {
  for (let start = 0; start < input.length; start += SIZE) yield input.slice(start, start + SIZE);
}

module.exports = {
  title: '500k values looked up by `mapBatches`, in batches of 100, 4 at a time',
  group: 'asynchronous',
  kind: 'other',
  prepare: (scale) => numbers(500_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      const options = { size: SIZE, concurrency: CONCURRENCY };
      return (input) => _.from(input).mapBatches(lookUp, options).reduce(0, add).toPromise();
    },
    'strath, batch().mapAsync().flatten()'() {
      const _ = require('../..');
      const options = { concurrency: CONCURRENCY };
      return (input) =>
        _.from(input).batch(SIZE).mapAsync(lookUp, options).flatten().reduce(0, add).toPromise();
    },
    'p-map'() {
      const map = require('p-map').default;
      return async (input) =>
        (await map(batchesOf(input), lookUp, { concurrency: CONCURRENCY })).flat().reduce(add, 0);
    },
    rxjs() {
      const { bufferCount, from, lastValueFrom, mergeAll, mergeMap, reduce } = require('rxjs');
      return (input) =>
        lastValueFrom(
          from(input).pipe(bufferCount(SIZE), mergeMap(lookUp, CONCURRENCY), mergeAll(), reduce(add, 0)),
        );
    },
  },
};
