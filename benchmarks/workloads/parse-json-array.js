const { createReadStream } = require('node:fs');
const { addCents, removeRows, writeRows } = require('../harness/files');

module.exports = {
  title: 'a JSON array of 20 MB to its items',
  group: 'formats',
  kind: 'other',
  prepare: (scale) => writeRows('json', 20 * scale),
  cleanUp: removeRows,
  contenders: {
    strath() {
      const _ = require('../..');
      const { parseJsonArray } = require('../../dist/formats');
      return ({ file }) =>
        _(createReadStream(file)).through(parseJsonArray()).reduce(0, addCents).toPromise();
    },
    '@streamparser/json'() {
      const { JSONParser } = require('@streamparser/json');
      return async ({ file }) => {
        let total = 0;
        const parser = new JSONParser({ paths: ['$.*'], keepStack: false });
        parser.onValue = ({ value }) => (total = addCents(total, value));
        for await (const chunk of createReadStream(file)) parser.write(chunk);
        return total;
      };
    },
  },
  targets: { '@streamparser/json': 2 },
};
