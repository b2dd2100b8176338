const { add, orders, pullFold } = require('../harness/inputs');

const isPaid = (order) => order.isPaid;
const toCents = (order) => order.cents;
const withPostage = (cents) => cents + 490;

function composed(_) {
  const total = _.seq(_.filter(_.get('isPaid')), _.pluck('cents'), _.map(_.add(490)), _.reduce(0, _.add));
  return (input) => total(input).toPromise(Promise);
}

module.exports = {
  title: '100k records through curried functions: `_.seq`, `_.get`, `_.add`',
  group: 'utilities',
  kind: 'other',
  prepare: (scale) => orders(100_000 * scale),
  contenders: {
    strath: () => composed(require('../..')),
    rxjs() {
      const { filter, from, lastValueFrom, map, pipe, reduce } = require('rxjs');
      return pipe(from, filter(isPaid), map(toCents), map(withPostage), reduce(add, 0), lastValueFrom);
    },
    'pull-stream'() {
      const pull = require('pull-stream');
      const { filter, map, values } = pull;
      return (input) => pullFold(pull, add, values(input), filter(isPaid), map(toCents), map(withPostage));
    },
    highland: () => composed(require('highland')),
  },
};
