// The package's types for `require`: those of the build, and the `Highland` globals.
import './highland';
import _ = require('../dist/types/index');

export = _;
