const { checksum, numbers } = require('../harness/inputs');
const { sendInBursts } = require('../harness/programs');

const SUBSCRIBERS = 1000;

/** `open` gives a hub. Each subscriber keeps a checksum of what it is sent, and reports it at the end. */
const publishing = (open) => async (messages) => {
  const { subscribe, write, end } = open();
  const totals = numbers(SUBSCRIBERS).map(
    (total) =>
      new Promise((resolve) => {
        subscribe(
          (message) => void (total = checksum(total, message.size)),
          () => resolve(total),
        );
      }),
  );
  await sendInBursts(messages, 10, write);
  end();
  return Promise.all(totals);
};

module.exports = {
  title: '2k written messages, broadcast to 1,000 subscribers',
  group: 'combining',
  kind: 'forks',
  prepare: (scale) => numbers(2000 * scale).map((id) => ({ size: id % 1500 })),
  contenders: {
    strath() {
      const _ = require('../..');
      return publishing(() => {
        const source = _();
        const hub = source.broadcast();
        return {
          subscribe: (receive, finish) => hub.fork().each(receive).done(finish),
          write: (message) => source.write(message),
          end: () => source.end(),
        };
      });
    },
    rxjs() {
      const { Subject } = require('rxjs');
      return publishing(() => {
        const hub = new Subject();
        return {
          subscribe: (next, complete) => hub.subscribe({ next, complete }),
          write: (message) => hub.next(message),
          end: () => hub.complete(),
        };
      });
    },
  },
};
