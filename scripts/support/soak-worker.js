// A worker of the soak. Each item takes a moment, so that there is always a batch in hand to lose.
const { serve } = require('strath/bullmq');

const [connection, queue] = process.argv.slice(2);
const nothing = new Int32Array(new SharedArrayBuffer(4));

function work({ n }) {
  Atomics.wait(nothing, 0, 0, 0.5);
  return { n, square: n * n };
}

const server = serve(queue, work, { connection, concurrency: 2, lockDuration: 2000, onError: () => {} });
// Its first connection may be the one that is cut. A supervisor would start it again, and so does the soak.
server.ready.then(
  () => process.send('ready'),
  () => process.exit(1),
);
process.on('disconnect', () => process.exit());
