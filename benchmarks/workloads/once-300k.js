module.exports = require('../harness/run-once')(300_000);
