const { once } = require('node:events');
const { Readable, Transform, Writable } = require('node:stream');
const { orders } = require('../harness/inputs');

const toLine = ({ id, quantity, cents }) => ({ id, total: quantity * cents });

/** Pipes what `change` makes of a Node readable to a Node writable, and gives the sum that arrives. */
const between = (change) => async (input) => {
  let [index, total] = [0, 0];
  const readable = new Readable({
    objectMode: true,
    read() {
      while (this.push(index < input.length ? input[index++] : null));
    },
  });
  const writable = new Writable({
    objectMode: true,
    write(line, _encoding, callback) {
      total += line.total;
      callback();
    },
  });
  await once(change(readable).pipe(writable), 'finish');
  return total;
};

module.exports = {
  title: 'Node readable, map, Node writable, 200k objects',
  group: 'consuming',
  kind: 'other',
  prepare: (scale) => orders(200_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      return between((readable) => _(readable).map(toLine));
    },
    Transform() {
      const transform = (order, _encoding, callback) => callback(null, toLine(order));
      return between((readable) => readable.pipe(new Transform({ objectMode: true, transform })));
    },
    highland() {
      const _ = require('highland');
      return between((readable) => _(readable).map(toLine));
    },
    scramjet() {
      const { DataStream } = require('scramjet');
      return between((readable) => DataStream.from(readable).map(toLine));
    },
    Readable: () => between((readable) => readable.map(toLine)),
  },
};
