const { createReadStream, createWriteStream, statSync } = require('node:fs');
const { finished } = require('node:stream/promises');
const { removeRows, writeRows } = require('../harness/files');
const { readWithUdsv } = require('../harness/udsv');

const toField = (text) => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
const toLine = (fields) => `${fields.map(toField).join()}\r\n`;

/** Gives the size of the file that `write` makes. Each contender writes about a thousand rows at a time. */
const rewriting =
  (write) =>
  async ({ file }) => {
    await write(file, createWriteStream(`${file}.out`));
    return statSync(`${file}.out`).size;
  };

module.exports = {
  title: '20 MB of CSV to objects, and back to a file',
  group: 'formats',
  kind: 'other',
  prepare: (scale) => writeRows('csv', 20 * scale),
  cleanUp: removeRows,
  contenders: {
    strath() {
      const _ = require('../..');
      const { formatCsv, parseCsv } = require('../../dist/formats');
      return rewriting((file, output) =>
        _(createReadStream(file))
          .through(parseCsv())
          .through(formatCsv())
          .batch(1000)
          .map((lines) => lines.join(''))
          .pipeTo(output),
      );
    },
    'strath, a write for each row'() {
      const _ = require('../..');
      const { formatCsv, parseCsv } = require('../../dist/formats');
      return rewriting((file, output) =>
        _(createReadStream(file)).through(parseCsv()).through(formatCsv()).pipeTo(output),
      );
    },
    // It has no writer, so this one is by hand, and does not guard against formulas.
    udsv: () =>
      rewriting(async (file, output) => {
        let text;
        const add = (row) => void (text = (text ?? toLine(Object.keys(row))) + toLine(Object.values(row)));
        await readWithUdsv(file, add, () => {
          const hasRoom = output.write(text);
          text = '';
          return hasRoom || new Promise((resolve) => output.once('drain', resolve));
        });
        await finished(output.end(text));
      }),
  },
};
