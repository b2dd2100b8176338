// The worker of the `distribute` workload. It answers one queue through Strath, and another by hand.
const { Worker } = require('bullmq');
const { Redis } = require('ioredis');
const { serve } = require('../../dist/bullmq');

const [url] = process.argv.slice(2);
const double = (n) => n * 2;
const connection = new Redis(url, { maxRetriesPerRequest: null });

Promise.all([
  serve('strath', double, { connection: url }).ready,
  new Worker('by-hand', async ({ data }) => data.map(double), { connection }).waitUntilReady(),
]).then(() => process.send('ready'));
process.on('disconnect', () => process.exit());
