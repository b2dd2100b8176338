const { add, numbers } = require('../harness/inputs');

const [STREAMS, CONCURRENCY] = [4, 16];
const task = async (n) => n * 2;

/** Has `sumOf` add up each of several lists at the same time. */
const sumAll = async (lists, sumOf) => (await Promise.all(lists.map(sumOf))).reduce(add, 0);
const sumBy = (schedule) => async (list) => (await Promise.all(list.map(schedule))).reduce(add, 0);

module.exports = {
  title: '50k promise tasks of 4 streams that share a `limiter` of 16',
  group: 'asynchronous',
  kind: 'queues',
  prepare: (scale) => numbers(STREAMS).map(() => numbers((50_000 / STREAMS) * scale)),
  contenders: {
    strath() {
      const _ = require('../..');
      return (lists) => {
        const limiter = _.limiter({ concurrency: CONCURRENCY });
        return sumAll(lists, (list) => _.from(list).mapAsync(task, { limiter }).sum().toPromise());
      };
    },
    'p-queue'() {
      const PQueue = require('p-queue').default;
      return (lists) => {
        const queue = new PQueue({ concurrency: CONCURRENCY });
        return sumAll(
          lists,
          sumBy((n) => queue.add(() => task(n))),
        );
      };
    },
    bottleneck() {
      const Bottleneck = require('bottleneck');
      return (lists) => {
        const limiter = new Bottleneck({ maxConcurrent: CONCURRENCY });
        return sumAll(
          lists,
          sumBy((n) => limiter.schedule(task, n)),
        );
      };
    },
  },
};
