const { createReadStream } = require('node:fs');
const { addCents, foldEvents, removeRows, writeRows } = require('../harness/files');
const { readWithUdsv } = require('../harness/udsv');

module.exports = {
  title: '20 MB of CSV to objects',
  group: 'formats',
  kind: 'other',
  prepare: (scale) => writeRows('csv', 20 * scale),
  cleanUp: removeRows,
  contenders: {
    strath() {
      const _ = require('../..');
      const { parseCsv } = require('../../dist/formats');
      return ({ file }) => _(createReadStream(file)).through(parseCsv()).reduce(0, addCents).toPromise();
    },
    udsv() {
      return async ({ file }) => {
        let total = 0;
        await readWithUdsv(file, (row) => void (total = addCents(total, row)));
        return total;
      };
    },
    // Its `chunk` callback is much faster than its duplex stream.
    papaparse() {
      const Papa = require('papaparse');
      return ({ file }) =>
        new Promise((resolve, reject) => {
          let total = 0;
          Papa.parse(createReadStream(file, 'utf8'), {
            header: true,
            skipEmptyLines: true,
            chunk: ({ data }) => (total = data.reduce(addCents, total)),
            complete: () => resolve(total),
            error: reject,
          });
        });
    },
    'csv-parse'() {
      const { parse } = require('csv-parse');
      return ({ file }) => foldEvents(createReadStream(file).pipe(parse({ columns: true })), addCents);
    },
    'csv-parser'() {
      const parse = require('csv-parser');
      return ({ file }) => foldEvents(createReadStream(file).pipe(parse()), addCents);
    },
  },
  targets: { udsv: 1, 'csv-parse': 3, 'csv-parser': 3 },
};
