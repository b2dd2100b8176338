// A worker to be killed. It doubles numbers until it meets the one that it is to be stuck at.
const { serve } = require('strath/bullmq');

const [connection, queue, stuckAt] = process.argv.slice(2);

serve(queue, (n) => (n === Number(stuckAt) ? new Promise(() => process.send('stuck')) : n * 2), {
  connection,
  lockDuration: 500,
});
