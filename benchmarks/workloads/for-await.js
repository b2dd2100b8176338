const { Readable } = require('node:stream');
const { numbers } = require('../harness/inputs');

const double = (n) => n * 2;

async function sum(iterable) {
  let total = 0;
  for await (const n of iterable) total += n;
  return total;
}

async function* doubled(input) {
  for (let index = 0; index < input.length; index++) yield double(input[index]);
}

module.exports = {
  title: '`for await` over 200k',
  group: 'consuming',
  kind: 'other',
  prepare: (scale) => numbers(200_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      return (input) => sum(_.from(input).map(double));
    },
    'async generator': () => (input) => sum(doubled(input)),
    asynciterator() {
      const { fromArray } = require('asynciterator');
      return (input) => sum(fromArray(input).map(double));
    },
    scramjet() {
      const { DataStream } = require('scramjet');
      return (input) => sum(DataStream.from(input).map(double));
    },
    Readable: () => (input) => sum(Readable.from(input).map(double)),
  },
};
