const { add, numbers } = require('../harness/inputs');

const [ACCOUNTS, CONCURRENCY] = [100, 16];

/** Gives `job` a task whose result depends on the order of each account's events. */
const booking = (job) => (events) => {
  const counts = new Array(ACCOUNTS).fill(0);
  return job(events, async ({ account, amount }) => amount * ++counts[account]);
};

const sumOf = async (promises) => (await Promise.all(promises)).reduce(add, 0);

module.exports = {
  title: '50k promise tasks, 16 at a time, in order for each of 100 `key`s',
  group: 'asynchronous',
  kind: 'queues',
  prepare: (scale) =>
    numbers(50_000 * scale).map((n) => ({ account: ((n >> 2) * 37) % ACCOUNTS, amount: n % 97 })),
  contenders: {
    strath() {
      const _ = require('../..');
      const options = { key: 'account', concurrency: CONCURRENCY, ordered: false };
      return booking((events, task) => _.from(events).mapAsync(task, options).sum().toPromise());
    },
    'p-queue'() {
      const PQueue = require('p-queue').default;
      return booking((events, task) => {
        const shared = new PQueue({ concurrency: CONCURRENCY });
        const queues = numbers(ACCOUNTS).map(() => new PQueue({ concurrency: 1 }));
        return sumOf(events.map((event) => queues[event.account].add(() => shared.add(() => task(event)))));
      });
    },
    bottleneck() {
      const Bottleneck = require('bottleneck');
      return booking((events, task) => {
        const shared = new Bottleneck({ maxConcurrent: CONCURRENCY });
        const limiters = numbers(ACCOUNTS).map(() => new Bottleneck({ maxConcurrent: 1 }).chain(shared));
        return sumOf(events.map((event) => limiters[event.account].schedule(task, event)));
      });
    },
  },
};
