// For ava: the law kit and the property tests, where `new Function` is forbidden.
const base = require('../ava.config');

module.exports = {
  ...base,
  files: ['tests/{laws,properties}/**/*.test.ts'],
  nodeArguments: ['--disallow-code-generation-from-strings'],
  require: ['./.ci/assert-no-eval.js', ...base.require],
};
