const { availableParallelism } = require('node:os');

module.exports = {
  files: ['tests/**/*.test.ts'],
  extensions: { ts: 'commonjs' },
  require: ['./scripts/support/register.js', './scripts/support/own-coverage.js'],
  // Some tests change process-wide state, or count descriptors.
  workerThreads: false,
  // Some tests wait for a server or a timer, and would leave a core idle.
  concurrency: availableParallelism() + 2,
  timeout: '3m',
};
