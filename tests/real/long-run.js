// Run by memory.test.ts in a small heap: `long-run.js SHAPE COUNT`. Prints what arrived, and how the heap grew.
// It is JavaScript on the built package, so that the heap holds no compiler.
const { Writable } = require('node:stream');
const _ = require('strath');

const [shape, count] = [process.argv[2], Number(process.argv[3])];

/** Objects, so that anything kept of an item shows. */
function items(start, end) {
  return _(function* () {
    for (let n = start; n < end; n++) yield { n };
  });
}

/** The same items in streams of `size`, each of which starts a moment after it is read. */
function pages(size) {
  return items(0, count / size).map(({ n }) =>
    _((_push, next) => queueMicrotask(() => next(items(n * size, (n + 1) * size)))),
  );
}

/** Each item goes down both forks, and on from one of them. */
function forkAndMerge(source) {
  return _([0, 1].map((parity) => source.fork().filter(({ n }) => n % 2 === parity))).merge();
}

const shapes = {
  'fork, parallel and merge': () => forkAndMerge(pages(100).parallel(8)),
  'parallel, over a few long streams': () => pages(count / 10).parallel(8),
  'merge, over a few long streams': () => pages(count / 10).merge(),
  'an observer that nobody reads'() {
    const source = items(0, count);
    globalThis.observer = source.observe();
    return source;
  },
};

const heaps = [];
let [received, sum] = [0, 0];

// It waits for the event loop after every hundred items, and the sources could always go on.
const slowConsumer = new Writable({
  objectMode: true,
  write({ n }, _encoding, done) {
    sum += n;
    if (++received % (count / 20) === 0) {
      globalThis.gc();
      heaps.push(process.memoryUsage().heapUsed);
    }
    if (received % 100 === 0) setImmediate(done);
    else done();
  },
});

shapes[shape]()
  .pipeTo(slowConsumer)
  .then(() => console.log(JSON.stringify({ received, sum, growth: Math.max(...heaps) - heaps[0] })));
