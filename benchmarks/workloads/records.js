const { add, effectFold, orders, pullFold } = require('../harness/inputs');

const isPaid = (order) => order.isPaid;
const toLine = ({ id, country, quantity, cents }) => ({ id, country, total: quantity * cents });
const isExport = (line) => line.country !== 'US';
const toTotal = (line) => line.total;
const stages = (stream) => stream.filter(isPaid).map(toLine).filter(isExport).map(toTotal);

module.exports = {
  title: '300k records through five stages',
  group: 'transforming',
  kind: 'loops',
  targets: { loop: 0.5 },
  prepare: (scale) => orders(300_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      return (input) => stages(_.from(input)).reduce(0, add).toPromise();
    },
    loop: () => (input) => {
      let total = 0;
      for (let index = 0; index < input.length; index++) {
        if (!isPaid(input[index])) continue;
        const line = toLine(input[index]);
        if (isExport(line)) total += line.total;
      }
      return total;
    },
    most() {
      const { from } = require('most');
      return (input) => stages(from(input)).reduce(add, 0);
    },
    rxjs() {
      const { filter, from, lastValueFrom, map, reduce } = require('rxjs');
      const steps = [filter(isPaid), map(toLine), filter(isExport), map(toTotal), reduce(add, 0)];
      return (input) => lastValueFrom(from(input).pipe(...steps));
    },
    'pull-stream'() {
      const pull = require('pull-stream');
      const { filter, map, values } = pull;
      return (input) =>
        pullFold(pull, add, values(input), filter(isPaid), map(toLine), filter(isExport), map(toTotal));
    },
    effect() {
      const effect = require('effect');
      const { filter, fromArray, map } = effect.Stream;
      const steps = [filter(isPaid), map(toLine), filter(isExport), map(toTotal)];
      return (input) => effectFold(effect, add, fromArray(input).pipe(...steps));
    },
    highland() {
      const _ = require('highland');
      return (input) => stages(_(input)).reduce(0, add).toPromise(Promise);
    },
  },
};
