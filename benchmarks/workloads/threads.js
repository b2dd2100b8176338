const { add, numbers } = require('../harness/inputs');

const SPIN = require.resolve('../harness/spin');

function mapping(makeStep) {
  const _ = require('../..');
  const step = makeStep(_, require('../../dist/node').mapThreads);
  return (input) => _.from(input).through(step).reduce(0, add).toPromise();
}

module.exports = {
  title: '40k items of about 100 µs each on two threads, their start included',
  group: 'scaling',
  kind: 'scaling',
  prepare: (scale) => numbers(40_000 * scale),
  targets: { 'one thread': 1.7 },
  contenders: {
    strath: () => mapping((_, mapThreads) => mapThreads(SPIN, { threads: 2 })),
    'one thread': () => mapping((_) => _.map(require(SPIN))),
  },
};
