const { writeRows } = require('../harness/files');

module.exports = {
  ...require('./rewrite-csv'),
  title: '20 MB of CSV with every field quoted, to objects and back to a file',
  prepare: (scale) => writeRows('quoted.csv', 20 * scale),
};
