const { checksum, numbers } = require('../harness/inputs');
const { mostCore, WrittenSource } = require('../harness/peers');
const { sendInBursts } = require('../harness/programs');

const TOPICS = numbers(36).map((id) => `topic-${id}`);

const isAbout = (topic) => (message) => message.topic === topic;
const toSize = (message) => message.size;

/** `open` gives a bus. Each topic's subscriber keeps a checksum of what it is sent. */
const publishing = (open) => async (messages) => {
  const { subscribe, write, end } = open();
  const totals = TOPICS.map(() => 0);
  TOPICS.forEach((topic, index) => {
    subscribe(isAbout(topic), (size) => void (totals[index] = checksum(totals[index], size)));
  });
  await sendInBursts(messages, 100, write);
  end();
  return totals;
};

const forking = (_) =>
  publishing(() => {
    const bus = _();
    return {
      subscribe: (test, receive) => bus.fork().filter(test).map(toSize).each(receive),
      write: (message) => bus.write(message),
      end: () => bus.end(),
    };
  });

module.exports = {
  title: '20k written messages, forked to 36 subscribers that each filter and map',
  group: 'stream',
  kind: 'forks',
  prepare: (scale) =>
    numbers(20_000 * scale).map((id) => ({ topic: TOPICS[(id * 7) % TOPICS.length], size: id % 1500 })),
  contenders: {
    strath: () => forking(require('../..')),
    most() {
      const { Stream } = require('most');
      return publishing(() => {
        const source = new WrittenSource();
        const bus = new Stream(source).multicast();
        return {
          subscribe: (test, receive) => bus.filter(test).map(toSize).observe(receive),
          write: (message) => source.write(message),
          end: () => source.end(),
        };
      });
    },
    '@most/core'() {
      const { each, filter, map, multicast } = mostCore();
      return publishing(() => {
        const source = new WrittenSource();
        const bus = multicast(source);
        return {
          subscribe: (test, receive) => each(receive, map(toSize, filter(test, bus))),
          write: (message) => source.write(message),
          end: () => source.end(),
        };
      });
    },
    rxjs() {
      const { filter, map, Subject } = require('rxjs');
      return publishing(() => {
        const bus = new Subject();
        return {
          subscribe: (test, receive) => bus.pipe(filter(test), map(toSize)).subscribe(receive),
          write: (message) => bus.next(message),
          end: () => bus.complete(),
        };
      });
    },
    highland: () => forking(require('highland')),
  },
};
