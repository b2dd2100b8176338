// The surroundings of a pipeline in a real program: what feeds it, and what takes its results.
const { Readable, Writable } = require('node:stream');
const { setImmediate: nextTurn } = require('node:timers/promises');

/** Calls `send` with each event, in bursts that are a turn apart, as a socket would. */
async function sendInBursts(events, size, send) {
  for (let index = 0; index < events.length; index++) {
    if (index % size === 0) await nextTurn();
    send(events[index]);
  }
}

/** A Node readable of objects, as a database's cursor is. Cheaper than `Readable.from`. */
function cursorOf(rows) {
  let index = 0;
  return new Readable({
    objectMode: true,
    read() {
      while (this.push(index < rows.length ? rows[index++] : null));
    },
  });
}

/** A Node writable of objects, which gives each to `save`. */
const writableTo = (save) =>
  new Writable({
    objectMode: true,
    write(row, _encoding, callback) {
      save(row);
      callback();
    },
  });

module.exports = { cursorOf, sendInBursts, writableTo };
