const { numbers } = require('../harness/inputs');

const CHAINS = 150;

/** Each call gives a function with its own code, as each callback of a large program has. */
const written = (text) => new Function(`return ${text}`)();

const ARGUMENTS = {
  map: (id) => written(`(n) => (n * 3 + ${id}) & 0xffff`),
  filter: (id) => written(`(n) => (n + ${id}) % 7 !== 0`),
  tap: (id) => written(`(n) => { if (n < 0) throw new Error('negative in chain ${id}'); }`),
  takeWhile: (id) => written(`(n) => n < ${1e9 + id}`),
  dropWhile: (id) => written(`(n) => n < ${id}`),
  drop: (id) => id % 10,
};
const OPERATORS = Object.keys(ARGUMENTS);

/** The digits of a chain's number in base six choose its three operators, so no two chains are alike. */
const chains = numbers(CHAINS).map((id) => ({
  steps: [...((id * 7) % 216).toString(6).padStart(3, '0')].map((digit) => ({
    name: OPERATORS[digit],
    argument: ARGUMENTS[OPERATORS[digit]](id),
  })),
  fold: written(`(total, n) => (total + n + ${id}) & 0xffffff`),
}));

const eachChain = (run) => async (input) => {
  const totals = [];
  for (const chain of chains) totals.push(await run(input, chain));
  return totals;
};

const SKIPS = { drop: 'skip', dropWhile: 'skipWhile' };

module.exports = {
  title: '150 different short chains, 20k values each',
  group: 'transforming',
  kind: 'other',
  prepare: (scale) => numbers(20_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      const addStep = (stream, { name, argument }) => stream[name](argument);
      return eachChain((input, { steps, fold }) =>
        steps.reduce(addStep, _.from(input)).reduce(0, fold).toPromise(),
      );
    },
    most() {
      const { from } = require('most');
      const addStep = (stream, { name, argument }) => stream[SKIPS[name] ?? name](argument);
      return eachChain((input, { steps, fold }) => steps.reduce(addStep, from(input)).reduce(fold, 0));
    },
    rxjs() {
      const rxjs = require('rxjs');
      const toStep = ({ name, argument }) => rxjs[SKIPS[name] ?? name](argument);
      return eachChain((input, { steps, fold }) =>
        rxjs.lastValueFrom(rxjs.from(input).pipe(...steps.map(toStep), rxjs.reduce(fold, 0))),
      );
    },
  },
};
