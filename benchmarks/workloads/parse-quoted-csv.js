const { writeRows } = require('../harness/files');

module.exports = {
  ...require('./parse-csv'),
  title: '20 MB of CSV with every field quoted, to objects',
  prepare: (scale) => writeRows('quoted.csv', 20 * scale),
};
