// Loaded into each test process, to show that the flag has reached it.
require('node:assert').throws(() => new Function(''), EvalError, 'code generation is still allowed');
