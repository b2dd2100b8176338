const { add, numbers } = require('../harness/inputs');

const task = async (n) => n * 2;
const chain = (stream) => stream.mapAsync(task, { concurrency: 16 }).reduce(0, add).toPromise();

module.exports = {
  title: '50k promise tasks, `mapAsync` 16 at a time, monitored',
  group: 'asynchronous',
  kind: 'monitoring',
  target: 0.95,
  prepare: (scale) => numbers(50_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      return (input) => chain(_.from(input).monitor('tasks'));
    },
    unmonitored() {
      const _ = require('../..');
      return (input) => chain(_.from(input));
    },
  },
};
