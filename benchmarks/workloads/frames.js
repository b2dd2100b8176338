const { Readable, Transform } = require('node:stream');
const { foldEvents } = require('../harness/files');
const { chunksOf, numbers } = require('../harness/inputs');

const addFrame = (total, frame) => total + frame.length + frame[0];

function framer() {
  let rest = Buffer.alloc(0);
  return new Transform({
    readableObjectMode: true,
    transform(chunk, _encoding, callback) {
      const bytes = Buffer.concat([rest, chunk]);
      let start = 0;
      for (let end; (end = bytes.indexOf(0, start)) !== -1; start = end + 1)
        this.push(bytes.subarray(start, end));
      rest = bytes.subarray(start);
      callback();
    },
  });
}

module.exports = {
  title: 'bytes cut into 100k frames, by `splitBytes`',
  group: 'text',
  kind: 'other',
  prepare: (scale) =>
    chunksOf(
      numbers(100_000 * scale)
        .map((id) => `${id}:${'x'.repeat(id % 90)}\0`)
        .join(''),
    ),
  contenders: {
    strath() {
      const _ = require('../..');
      return (chunks) => _(Readable.from(chunks)).splitBytes('\0').reduce(0, addFrame).toPromise();
    },
    Transform: () => (chunks) => foldEvents(Readable.from(chunks).pipe(framer()), addFrame),
  },
};
