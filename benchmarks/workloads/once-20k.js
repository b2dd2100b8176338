module.exports = require('../harness/run-once')(20_000);
