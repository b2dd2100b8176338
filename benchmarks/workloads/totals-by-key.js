const { orders } = require('../harness/inputs');

const isPaid = (order) => order.isPaid;
const toCountry = (order) => order.country;
const addCents = (total, order) => total + order.cents;
/** Where a library has no fold by key, its users fold into a Map. */
const addToMap = (totals, order) =>
  totals.set(toCountry(order), addCents(totals.get(toCountry(order)) ?? 0, order));

module.exports = {
  title: 'totals by country of 500k orders, by `reduceBy`',
  group: 'aggregating',
  kind: 'other',
  prepare: (scale) => orders(500_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      return (input) =>
        _.from(input)
          .filter(isPaid)
          .reduceBy(toCountry, () => 0, addCents)
          .toArray();
    },
    most() {
      const { from } = require('most');
      return async (input) => [...(await from(input).filter(isPaid).reduce(addToMap, new Map()))];
    },
    rxjs() {
      const { filter, from, lastValueFrom, reduce } = require('rxjs');
      return async (input) => [
        ...(await lastValueFrom(from(input).pipe(filter(isPaid), reduce(addToMap, new Map())))),
      ];
    },
    highland() {
      const _ = require('highland');
      return async (input) => [
        ...(await _(input).filter(isPaid).reduce(new Map(), addToMap).toPromise(Promise)),
      ];
    },
  },
};
