// Jest as many Highland programs have it set up. Its jsdom hides several of Node's globals.
module.exports = {
  testEnvironment: 'jsdom',
  fakeTimers: { legacyFakeTimers: true },
  moduleNameMapper: { '^highland$': '<rootDir>/../../..' },
  transform: {},
};
