// Loaded into each test process. The programs that tests start run the built package, which the report leaves
// out, so measuring them would only slow them down. This process is being measured already.
delete process.env.NODE_V8_COVERAGE;
