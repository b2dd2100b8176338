const { add, orders } = require('../harness/inputs');

const toAccount = (order) => order.id % 50;
const toCents = (order) => order.cents;
const ascending = (a, b) => a - b;

module.exports = {
  title: '200k orders to a pipeline for each of 50 keys, by `demux`',
  group: 'combining',
  kind: 'other',
  prepare: (scale) => orders(200_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      const total = ([, account]) => account.map(toCents).sum();
      return async (input) =>
        (await _.from(input).demux(toAccount).map(total).merge().toArray()).sort(ascending);
    },
    rxjs() {
      const { from, groupBy, lastValueFrom, map, mergeMap, reduce, toArray } = require('rxjs');
      const total = (account) => account.pipe(map(toCents), reduce(add, 0));
      return async (input) =>
        (await lastValueFrom(from(input).pipe(groupBy(toAccount), mergeMap(total), toArray()))).sort(
          ascending,
        );
    },
    effect() {
      const { Effect, Stream } = require('effect');
      const total = ([, account]) => Stream.runSum(Stream.map(account, toCents));
      const steps = [Stream.groupByKey(toAccount), Stream.mapEffect(total, { concurrency: 'unbounded' })];
      return async (input) =>
        (await Effect.runPromise(Stream.fromArray(input).pipe(...steps, Stream.runCollect))).sort(ascending);
    },
  },
};
