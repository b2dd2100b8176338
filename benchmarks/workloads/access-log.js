const { once } = require('node:events');
const { createInterface } = require('node:readline');
const { Readable } = require('node:stream');
const { chunksOf, numbers } = require('../harness/inputs');

const REQUEST = /"(\w+) (\S+) [^"]*" (\d+)/;

const lineOf = (id) =>
  `10.0.${id % 250}.${id % 199} - - [21/Mar/2024:10:15:00 +0000] "GET /items/${id % 40} HTTP/1.1" ${id % 13 ? 200 : 500} ${id % 9000}\n`;
const parse = (line) => REQUEST.exec(line);
const hasFailed = (request) => request?.[3] === '500';
function tally(counts, request) {
  counts[request[2]] = (counts[request[2]] ?? 0) + 1;
  return counts;
}
const failures = (lines) => lines.map(parse).filter(hasFailed).reduce({}, tally).toPromise(Promise);

async function failuresOfEvents(emitter, event, lastEvent) {
  const counts = {};
  emitter.on(event, (line) => {
    const request = parse(line);
    if (hasFailed(request)) tally(counts, request);
  });
  await once(emitter, lastEvent);
  return counts;
}

module.exports = {
  title: 'failures by path in an access log of 100k lines',
  group: 'text',
  kind: 'other',
  prepare: (scale) =>
    chunksOf(
      numbers(100_000 * scale)
        .map(lineOf)
        .join(''),
    ),
  contenders: {
    strath() {
      const _ = require('../..');
      return (chunks) => failures(_(Readable.from(chunks)).lines());
    },
    split2() {
      const split = require('split2');
      return (chunks) => failuresOfEvents(Readable.from(chunks).pipe(split()), 'data', 'end');
    },
    readline: () => (chunks) =>
      failuresOfEvents(createInterface({ input: Readable.from(chunks) }), 'line', 'close'),
    highland() {
      const _ = require('highland');
      return (chunks) => failures(_(Readable.from(chunks)).split());
    },
  },
};
