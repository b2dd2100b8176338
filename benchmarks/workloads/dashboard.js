const { EventEmitter } = require('node:events');
const { add, checksum, numbers } = require('../harness/inputs');
const { mostCore, WrittenSource } = require('../harness/peers');
const { sendInBursts } = require('../harness/programs');

const PANELS = 6;

const isFailure = (request) => request.status === 500;
const isPost = (request) => request.method === 'POST';
const isSlow = (milliseconds) => milliseconds > 450;
const isUpload = (request) => request.bytes > 3000;
const isSampled = (id) => id % 64 === 0;
const toId = (request) => request.id;
const toBytes = (request) => request.bytes;
const toTime = (request) => request.milliseconds;
const toKilobytes = (request) => request.bytes >> 10;
const smooth = (level, milliseconds) => (level * 7 + milliseconds) >> 3;

const requestOf = (id) => ({
  id,
  method: id % 4 === 0 ? 'POST' : 'GET',
  status: id % 53 === 0 ? 500 : 200,
  milliseconds: (id * 7919) % 500,
  bytes: (id * 131) % 4096,
});

/** `listen` is given the server and a function for each panel, which keeps a checksum of what it shows. */
const monitoring = (listen) => async (requests) => {
  const server = new EventEmitter();
  const totals = numbers(PANELS).map(() => 0);
  listen(
    server,
    totals.map((_total, panel) => (n) => void (totals[panel] = checksum(totals[panel], n))),
  );
  await sendInBursts(requests, 200, (request) => server.emit('request', request));
  return totals;
};

const forking = (_) =>
  monitoring((server, show) => {
    const requests = _('request', server);
    [
      requests.fork().where({ status: 500 }).pluck('id'),
      requests.fork().pluck('milliseconds').filter(isSlow),
      requests.fork().filter(isPost).map(toBytes).scan(0, add),
      requests.fork().map(toTime).scan(0, smooth),
      requests.fork().filter(isUpload).map(toKilobytes),
      requests.fork().map(toId).drop(100).filter(isSampled),
    ].forEach((panel, index) => panel.each(show[index]));
  });

/** most's own `fromEvent` is slower, as it reads the clock and queues each event. */
function sourceOf(server) {
  const source = new WrittenSource();
  server.on('request', (request) => source.write(request));
  return source;
}

module.exports = {
  title: '100k events of an emitter, forked to six different pipelines',
  group: 'stream',
  kind: 'forks',
  prepare: (scale) => numbers(100_000 * scale).map(requestOf),
  contenders: {
    strath: () => forking(require('../..')),
    most() {
      const { Stream } = require('most');
      return monitoring((server, show) => {
        const requests = new Stream(sourceOf(server)).multicast();
        [
          requests.filter(isFailure).map(toId),
          requests.map(toTime).filter(isSlow),
          requests.filter(isPost).map(toBytes).scan(add, 0),
          requests.map(toTime).scan(smooth, 0),
          requests.filter(isUpload).map(toKilobytes),
          requests.map(toId).skip(100).filter(isSampled),
        ].forEach((panel, index) => panel.observe(show[index]));
      });
    },
    '@most/core'() {
      const { each, filter, map, multicast, scan, skip } = mostCore();
      return monitoring((server, show) => {
        const requests = multicast(sourceOf(server));
        [
          map(toId, filter(isFailure, requests)),
          filter(isSlow, map(toTime, requests)),
          scan(add, 0, map(toBytes, filter(isPost, requests))),
          scan(smooth, 0, map(toTime, requests)),
          map(toKilobytes, filter(isUpload, requests)),
          filter(isSampled, skip(100, map(toId, requests))),
        ].forEach((panel, index) => each(show[index], panel));
      });
    },
    rxjs() {
      const { filter, fromEvent, map, scan, share, skip } = require('rxjs');
      // Its `scan` does not give the first 0, which changes no checksum.
      return monitoring((server, show) => {
        const requests = fromEvent(server, 'request').pipe(share());
        [
          requests.pipe(filter(isFailure), map(toId)),
          requests.pipe(map(toTime), filter(isSlow)),
          requests.pipe(filter(isPost), map(toBytes), scan(add, 0)),
          requests.pipe(map(toTime), scan(smooth, 0)),
          requests.pipe(filter(isUpload), map(toKilobytes)),
          requests.pipe(map(toId), skip(100), filter(isSampled)),
        ].forEach((panel, index) => panel.subscribe(show[index]));
      });
    },
    highland: () => forking(require('highland')),
  },
};
