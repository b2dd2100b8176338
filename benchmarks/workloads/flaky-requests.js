const { add, effectFold, numbers } = require('../harness/inputs');

const [CONCURRENCY, ATTEMPTS] = [8, 3];

/** Gives `job` a request that answers a turn later, and fails the first try of one id in 50. */
const requesting = (job) => (ids) => {
  const failed = new Set();
  const busy = new Error('busy');
  const answer = (id, resolve, reject) => {
    if (id % 50 !== 0 || failed.has(id)) return resolve(id % 100);
    failed.add(id);
    reject(busy);
  };
  return job(ids, (id) => new Promise((resolve, reject) => setImmediate(answer, id, resolve, reject)));
};

const retrying = (request) => async (id) => {
  for (let attempt = 1; ; attempt++) {
    try {
      return await request(id);
    } catch (error) {
      if (attempt === ATTEMPTS) throw error;
    }
  }
};

module.exports = {
  title: '20k requests, 8 at a time in any order, one in 50 retried',
  group: 'asynchronous',
  kind: 'other',
  prepare: (scale) => numbers(20_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      const options = { concurrency: CONCURRENCY, ordered: false, retry: { attempts: ATTEMPTS, delay: 0 } };
      return requesting((ids, request) => _.from(ids).mapAsync(request, options).sum().toPromise());
    },
    'p-map'() {
      const map = require('p-map').default;
      return requesting(async (ids, request) =>
        (await map(ids, retrying(request), { concurrency: CONCURRENCY })).reduce(add, 0),
      );
    },
    rxjs() {
      const { from, lastValueFrom, mergeMap, reduce } = require('rxjs');
      return requesting((ids, request) =>
        lastValueFrom(from(ids).pipe(mergeMap(retrying(request), CONCURRENCY), reduce(add, 0))),
      );
    },
    effect() {
      const effect = require('effect');
      const { Effect, Stream } = effect;
      const options = { concurrency: CONCURRENCY, unordered: true };
      return requesting((ids, request) => {
        const task = (id) =>
          Effect.retry(
            Effect.tryPromise(() => request(id)),
            { times: ATTEMPTS - 1 },
          );
        return effectFold(effect, add, Stream.mapEffect(Stream.fromArray(ids), task, options));
      });
    },
  },
};
