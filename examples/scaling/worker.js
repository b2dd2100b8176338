// A worker. Start as many as you like, on any machine that can reach Redis.
const { serve } = require('strath/bullmq');
const mine = require('./work');

const server = serve('mine', mine, { connection: process.env.REDIS_URL });
server.ready.then(
  () => console.log('Ready'),
  (error) => {
    console.error(error.message);
    process.exitCode = 1;
  },
);
process.once('SIGTERM', () => server.close());
