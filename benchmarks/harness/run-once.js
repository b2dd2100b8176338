const { mostCore } = require('./peers');
const { add, orders, pullFold } = require('./inputs');

const isPaid = (order) => order.isPaid;
const toLine = ({ id, quantity, cents }) => ({ id, total: quantity * cents });
const isLarge = (line) => line.total > 5000;
const toTotal = (line) => line.total;
const stages = (stream) => stream.filter(isPaid).map(toLine).filter(isLarge).map(toTotal);

const contenders = {
  strath() {
    const _ = require('../..');
    return (input) => stages(_.from(input)).reduce(0, add).toPromise();
  },
  most() {
    const { from } = require('most');
    return (input) => stages(from(input)).reduce(add, 0);
  },
  '@most/core'() {
    const { filter, fold, fromArray, map } = mostCore();
    return (input) =>
      fold(add, 0, map(toTotal, filter(isLarge, map(toLine, filter(isPaid, fromArray(input))))));
  },
  rxjs() {
    const { filter, from, lastValueFrom, map, reduce } = require('rxjs');
    return (input) =>
      lastValueFrom(
        from(input).pipe(filter(isPaid), map(toLine), filter(isLarge), map(toTotal), reduce(add, 0)),
      );
  },
  'pull-stream'() {
    const pull = require('pull-stream');
    const { filter, map, values } = pull;
    return (input) =>
      pullFold(pull, add, values(input), filter(isPaid), map(toLine), filter(isLarge), map(toTotal));
  },
};

/** The workload of a script that puts so many records through one pipeline, and exits. */
module.exports = (count) => ({
  title: `${count / 1000}k records through five stages, once, in a fresh process`,
  group: 'transforming',
  kind: 'once',
  prepare: (scale) => orders(count * scale),
  contenders,
});
