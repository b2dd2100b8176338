const { add, numbers } = require('../harness/inputs');

const isEven = (n) => n % 2 === 0;
const isRound = (n) => n % 10 === 0;
const double = (n) => n * 2;
const lastDigit = (n) => n % 10;

/** Three pipelines, each on a stream that `branch` gives. */
const pipelines = (branch) => [
  branch().filter(isEven).map(double),
  branch().map(lastDigit),
  branch().map(double).filter(isRound),
];

const forked = (source) =>
  Promise.all(pipelines(() => source.fork()).map((stream) => stream.reduce(0, add).toPromise(Promise)));

module.exports = {
  title: '300k values forked to three pipelines',
  group: 'combining',
  kind: 'other',
  prepare: (scale) => numbers(300_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      return (input) => forked(_.from(input));
    },
    most() {
      const { from } = require('most');
      return (input) => {
        const source = from(input).multicast();
        return Promise.all(pipelines(() => source).map((stream) => stream.reduce(add, 0)));
      };
    },
    rxjs() {
      const { connectable, filter, from, lastValueFrom, map, reduce } = require('rxjs');
      const branches = [[filter(isEven), map(double)], [map(lastDigit)], [map(double), filter(isRound)]];
      return (input) => {
        const source = connectable(from(input));
        const totals = branches.map((steps) => lastValueFrom(source.pipe(...steps, reduce(add, 0))));
        source.connect();
        return Promise.all(totals);
      };
    },
    highland() {
      const _ = require('highland');
      return (input) => forked(_(input));
    },
  },
};
