module.exports = require('../harness/run-once')(5_000);
