const { createReadStream } = require('node:fs');
const { createInterface } = require('node:readline');
const { foldEvents, removeRows, writeRows } = require('../harness/files');

const addLength = (total, line) => total + line.length;

module.exports = {
  title: '20 MB of text to lines',
  group: 'text',
  kind: 'other',
  prepare: (scale) => writeRows('csv', 20 * scale),
  cleanUp: removeRows,
  contenders: {
    strath() {
      const _ = require('../..');
      return ({ file }) => _(createReadStream(file)).lines().reduce(0, addLength).toPromise();
    },
    split2() {
      const split = require('split2');
      return ({ file }) => foldEvents(createReadStream(file).pipe(split()), addLength);
    },
    readline() {
      return ({ file }) =>
        foldEvents(createInterface({ input: createReadStream(file) }), addLength, 'line', 'close');
    },
  },
};
