const { checksum, numbers } = require('../harness/inputs');
const { mostCore, WrittenSource } = require('../harness/peers');
const { sendInBursts } = require('../harness/programs');

const SERVICES = ['web', 'mail', 'search', 'billing'];
const LEVELS = [10, 30, 50];

const toEntry = ({ id, code }) => ({ id, service: SERVICES[code & 3], level: (code % 6) * 10 });
const isFrom = (service) => (entry) => entry.service === service;
const reaches = (level) => (entry) => entry.level >= level;
const addEntry = (total, entry) => checksum(total, entry.id);

/** Gives a promise of a total for each level of each service. */
const routesOf = (serviceOf, totalOf) =>
  SERVICES.map((name) => serviceOf(isFrom(name))).flatMap((service) =>
    LEVELS.map((level) => totalOf(service, reaches(level))),
  );

async function logging(log, lines, totals) {
  await sendInBursts(lines, 50, (line) => log.write(line));
  log.end();
  return Promise.all(totals);
}

const forking = (_) => (lines) => {
  const log = _();
  const entries = log.map(toEntry);
  const totalOf = (service, test) => service.fork().filter(test).reduce(0, addEntry).toPromise(Promise);
  return logging(
    log,
    lines,
    routesOf((test) => entries.fork().filter(test), totalOf),
  );
};

module.exports = {
  title: '80k written log entries, forked to four services and each of those to three levels',
  group: 'stream',
  kind: 'forks',
  prepare: (scale) => numbers(80_000 * scale).map((id) => ({ id, code: (id * 7919) % 1009 })),
  contenders: {
    strath: () => forking(require('../..')),
    most() {
      const { Stream } = require('most');
      const totalOf = (service, test) => service.filter(test).reduce(addEntry, 0);
      return (lines) => {
        const log = new WrittenSource();
        const entries = new Stream(log).map(toEntry).multicast();
        return logging(
          log,
          lines,
          routesOf((test) => entries.filter(test).multicast(), totalOf),
        );
      };
    },
    '@most/core'() {
      const { filter, fold, map, multicast } = mostCore();
      const totalOf = (service, test) => fold(addEntry, 0, filter(test, service));
      return (lines) => {
        const log = new WrittenSource();
        const entries = multicast(map(toEntry, log));
        return logging(
          log,
          lines,
          routesOf((test) => multicast(filter(test, entries)), totalOf),
        );
      };
    },
    rxjs() {
      const { filter, lastValueFrom, map, reduce, share, Subject } = require('rxjs');
      const totalOf = (service, test) => lastValueFrom(service.pipe(filter(test), reduce(addEntry, 0)));
      return (lines) => {
        const subject = new Subject();
        const entries = subject.pipe(map(toEntry), share());
        const log = { write: (line) => subject.next(line), end: () => subject.complete() };
        return logging(
          log,
          lines,
          routesOf((test) => entries.pipe(filter(test), share()), totalOf),
        );
      };
    },
    highland: () => forking(require('highland')),
  },
};
