const { orders } = require('../harness/inputs');

const isPaid = (order) => order.isPaid;
const toLine = ({ id, quantity, cents }) => ({ id, total: quantity * cents });
const isLarge = (line) => line.total > 20_000;

module.exports = {
  title: '300k orders through a reusable `_.pipeline`, into an array',
  group: 'transforming',
  kind: 'other',
  prepare: (scale) => orders(300_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      const large = _.pipeline(_.filter(isPaid), _.map(toLine), _.filter(isLarge));
      return async (input) => (await _.from(input).through(large).toArray()).length;
    },
    'pull-stream'() {
      const pull = require('pull-stream');
      const collect = (source) =>
        new Promise((resolve) => pull.collect((_error, all) => resolve(all))(source));
      const large = (source) => pull(source, pull.filter(isPaid), pull.map(toLine), pull.filter(isLarge));
      return async (input) => (await collect(large(pull.values(input)))).length;
    },
    rxjs() {
      const { filter, from, lastValueFrom, map, pipe, toArray } = require('rxjs');
      const large = pipe(filter(isPaid), map(toLine), filter(isLarge));
      return async (input) => (await lastValueFrom(from(input).pipe(large, toArray()))).length;
    },
  },
};
