const { add, checksum, numbers } = require('../harness/inputs');
const { mostCore, WrittenSource } = require('../harness/peers');

const TYPES = ['move', 'chat', 'move', 'ping', 'move', 'chat', 'buy'];

const isA = (type) => (message) => message.type === type;
const toAmount = (message) => message.amount;
const toLength = (message) => message.text.length;
const toOne = () => 1;

/** What is added up for each type of message. */
const HANDLERS = [
  [isA('move'), toAmount],
  [isA('chat'), toLength],
  [isA('ping'), toOne],
  [isA('buy'), toAmount],
];

/** Serves the connections in turn. `serve` gives a promise of each handler's total. */
const serving = (serve) => async (connections) => {
  let total = 0;
  for (const messages of connections) total = (await Promise.all(serve(messages))).reduce(checksum, total);
  return total;
};

function writeAll(inbox, messages) {
  for (const message of messages) inbox.write(message);
  inbox.end();
}

const forking = (_) =>
  serving((messages) => {
    const inbox = _();
    const totals = HANDLERS.map(([test, measure]) => inbox.fork().filter(test).map(measure)).map((amounts) =>
      amounts.reduce(0, add).toPromise(Promise),
    );
    writeAll(inbox, messages);
    return totals;
  });

module.exports = {
  title: '1k connections, each a written stream of 80 messages that is forked to four handlers',
  group: 'stream',
  kind: 'forks',
  prepare(scale) {
    const all = numbers(1000).map((id) => ({ type: TYPES[id % 7], amount: id % 90, text: `line ${id}` }));
    return numbers(1000 * scale).map((id) => all.slice(id % 920, (id % 920) + 80));
  },
  contenders: {
    strath: () => forking(require('../..')),
    most() {
      const { Stream } = require('most');
      return serving((messages) => {
        const source = new WrittenSource();
        const inbox = new Stream(source).multicast();
        const totals = HANDLERS.map(([test, measure]) => inbox.filter(test).map(measure).reduce(add, 0));
        writeAll(source, messages);
        return totals;
      });
    },
    '@most/core'() {
      const { filter, fold, map, multicast } = mostCore();
      return serving((messages) => {
        const source = new WrittenSource();
        const inbox = multicast(source);
        const totals = HANDLERS.map(([test, measure]) => fold(add, 0, map(measure, filter(test, inbox))));
        writeAll(source, messages);
        return totals;
      });
    },
    rxjs() {
      const { filter, lastValueFrom, map, reduce, Subject } = require('rxjs');
      return serving((messages) => {
        const inbox = new Subject();
        const totals = HANDLERS.map(([test, measure]) =>
          lastValueFrom(inbox.pipe(filter(test), map(measure), reduce(add, 0))),
        );
        for (const message of messages) inbox.next(message);
        inbox.complete();
        return totals;
      });
    },
    highland: () => forking(require('highland')),
  },
};
