const { add, orders, pullFold } = require('../harness/inputs');

const isPaid = (order) => order.isPaid === true;
const toDiscount = (order) => order.discount;

/** Gives `job` an effect that counts, and gives the count with the job's result. */
const counting = (job) => async (input) => {
  let seen = 0;
  const total = await job(input, () => void seen++);
  return { seen, total };
};

const chain = (stream, count) =>
  stream.where({ isPaid: true }).tap(count).pluck('discount').compact().reduce(0, add).toPromise(Promise);

module.exports = {
  title: '300k records: `where`, `tap`, `pluck`, `compact`',
  group: 'transforming',
  kind: 'other',
  prepare: (scale) =>
    orders(300_000 * scale).map(({ id, isPaid }) => ({ id, isPaid, discount: id % 3 ? id % 50 : null })),
  contenders: {
    strath() {
      const _ = require('../..');
      return counting((input, count) => chain(_.from(input), count));
    },
    loop: () =>
      counting((input, count) => {
        let total = 0;
        for (const order of input) {
          if (!isPaid(order)) continue;
          count(order);
          if (order.discount) total += order.discount;
        }
        return total;
      }),
    most() {
      const { from } = require('most');
      return counting((input, count) =>
        from(input).filter(isPaid).tap(count).map(toDiscount).filter(Boolean).reduce(add, 0),
      );
    },
    rxjs() {
      const { filter, from, lastValueFrom, map, reduce, tap } = require('rxjs');
      return counting((input, count) =>
        lastValueFrom(
          from(input).pipe(filter(isPaid), tap(count), map(toDiscount), filter(Boolean), reduce(add, 0)),
        ),
      );
    },
    'pull-stream'() {
      const pull = require('pull-stream');
      const { filter, map, through, values } = pull;
      return counting((input, count) =>
        pullFold(pull, add, values(input), filter(isPaid), through(count), map(toDiscount), filter(Boolean)),
      );
    },
    highland() {
      const _ = require('highland');
      return counting((input, count) => chain(_(input), count));
    },
  },
};
