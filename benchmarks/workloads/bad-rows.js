const { add, orders, pullFold } = require('../harness/inputs');

function validate({ id, quantity, cents }) {
  if (id % 200 === 0) throw new RangeError(`order ${id} has no address`);
  return quantity * cents;
}

/** An error ends a stream of the other libraries, so their users catch it inside `map`. */
const caught = (report) => (order) => {
  try {
    return validate(order);
  } catch (error) {
    return report(error);
  }
};
const isValid = (total) => total !== undefined;

const reporting = (job) => async (input) => {
  let failures = 0;
  const total = await job(input, () => void failures++);
  return { failures, total };
};

const skipping = (source, report) => source.map(validate).errors(report).reduce(0, add).toPromise(Promise);

module.exports = {
  title: '300k rows of which one in 200 throws, and is reported by `errors`',
  group: 'errors',
  kind: 'other',
  prepare: (scale) => orders(300_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      return reporting((input, report) => skipping(_.from(input), report));
    },
    most() {
      const { from } = require('most');
      return reporting((input, report) => from(input).map(caught(report)).filter(isValid).reduce(add, 0));
    },
    rxjs() {
      const { filter, from, lastValueFrom, map, reduce } = require('rxjs');
      return reporting((input, report) =>
        lastValueFrom(from(input).pipe(map(caught(report)), filter(isValid), reduce(add, 0))),
      );
    },
    'pull-stream'() {
      const pull = require('pull-stream');
      return reporting((input, report) =>
        pullFold(pull, add, pull.values(input), pull.map(caught(report)), pull.filter(isValid)),
      );
    },
    highland() {
      const _ = require('highland');
      return reporting((input, report) => skipping(_(input), report));
    },
  },
};
