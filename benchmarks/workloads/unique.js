const { numbers, pullFold } = require('../harness/inputs');

const isRobot = (visit) => visit.isRobot;
const isPerson = (visit) => !visit.isRobot;
const toUser = (visit) => visit.user;
const increment = (count) => count + 1;

module.exports = {
  title: 'the unique visitors in 300k visits: `reject`, `uniqOn`, `count`',
  group: 'transforming',
  kind: 'other',
  prepare(scale) {
    const users = numbers(5003).map((id) => `user-${id}`);
    return numbers(300_000 * scale).map((id) => ({
      user: users[(id * 7919) % users.length],
      isRobot: id % 9 === 0,
    }));
  },
  contenders: {
    strath() {
      const _ = require('../..');
      return (visits) => _.from(visits).reject(isRobot).uniqOn(toUser).count().toPromise();
    },
    rxjs() {
      const { count, distinct, filter, from, lastValueFrom } = require('rxjs');
      return (visits) => lastValueFrom(from(visits).pipe(filter(isPerson), distinct(toUser), count()));
    },
    'pull-stream'() {
      const pull = require('pull-stream');
      return (visits) =>
        pullFold(pull, increment, pull.values(visits), pull.filter(isPerson), pull.unique(toUser));
    },
    highland() {
      const _ = require('highland');
      return (visits) => _(visits).reject(isRobot).map(toUser).uniq().reduce(0, increment).toPromise(Promise);
    },
  },
};
