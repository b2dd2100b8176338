const { promisify } = require('node:util');
const { checksum, numbers, pullFold } = require('../harness/inputs');
const { observing } = require('../harness/peers');

const findSession = (id, callback) => process.nextTick(callback, null, { id, user: id % 997 });
const findUser = ({ id, user }, callback) => process.nextTick(callback, null, { id, plan: user % 4 });
const isPaying = (user) => user.plan !== 0;
const charge = ({ id, plan }, callback) => process.nextTick(callback, null, plan * 500 + (id % 100));

function chained(_) {
  const [session, user, charged] = [findSession, findUser, charge].map((task) => _.wrapCallback(task));
  return (ids) =>
    _(ids)
      .flatMap(session)
      .flatMap(user)
      .filter(isPaying)
      .flatMap(charged)
      .reduce(0, checksum)
      .toPromise(Promise);
}

module.exports = {
  title: '15k ids through three `flatMap`s of `wrapCallback`, answered by `nextTick`',
  group: 'combining',
  kind: 'callbacks',
  prepare: (scale) => numbers(15_000 * scale),
  contenders: {
    strath: () => chained(require('../..')),
    'neo-async'() {
      const eachSeries = promisify(require('neo-async').eachSeries);
      return async (ids) => {
        let total = 0;
        await eachSeries(ids, (id, done) => {
          findSession(id, (error, session) => {
            if (error) return done(error);
            findUser(session, (error, user) => {
              if (error || !isPaying(user)) return done(error);
              charge(user, (error, cents) => {
                if (!error) total = checksum(total, cents);
                done(error);
              });
            });
          });
        });
        return total;
      };
    },
    'pull-stream'() {
      const pull = require('pull-stream');
      const { asyncMap, filter, values } = pull;
      return (ids) =>
        pullFold(
          pull,
          checksum,
          values(ids),
          asyncMap(findSession),
          asyncMap(findUser),
          filter(isPaying),
          asyncMap(charge),
        );
    },
    rxjs() {
      const rxjs = require('rxjs');
      const { concatMap, filter, from, lastValueFrom, reduce } = rxjs;
      const [session, user, charged] = [findSession, findUser, charge].map((task) =>
        concatMap(observing(rxjs, task)),
      );
      return (ids) =>
        lastValueFrom(from(ids).pipe(session, user, filter(isPaying), charged, reduce(checksum, 0)));
    },
    highland: () => chained(require('highland')),
  },
};
