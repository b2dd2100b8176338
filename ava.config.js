module.exports = {
  files: ['tests/**/*.test.ts'],
  extensions: { ts: 'commonjs' },
  require: ['ts-node/register'],
  // Some tests change process-wide state, or count descriptors.
  workerThreads: false,
  timeout: '3m',
};
