const { add, numbers } = require('../harness/inputs');

const CONCURRENCY = 16;
const task = async (n) => n * 2;

/** Asks for every call at once, through a new limit of `make`'s, and adds up the results. */
const sumThrough = (make) => async (input) => {
  const run = make();
  return (await Promise.all(input.map((n) => run(() => task(n))))).reduce(add, 0);
};

module.exports = {
  title: '50k single calls through `limiter.run`, 16 at a time',
  group: 'asynchronous',
  kind: 'queues',
  prepare: (scale) => numbers(50_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      return sumThrough(() => {
        const limiter = _.limiter({ concurrency: CONCURRENCY });
        return (call) => limiter.run(call);
      });
    },
    'p-limit'() {
      const limit = require('p-limit').default;
      return sumThrough(() => limit(CONCURRENCY));
    },
    'p-queue'() {
      const PQueue = require('p-queue').default;
      return sumThrough(() => {
        const queue = new PQueue({ concurrency: CONCURRENCY });
        return (call) => queue.add(call);
      });
    },
  },
};
