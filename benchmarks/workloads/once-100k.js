module.exports = require('../harness/run-once')(100_000);
