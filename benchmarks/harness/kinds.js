/** Every workload names one of these as its `kind`. The report gives a mean and a minimum for each. */
const KINDS = {
  callbacks: 'chains of callback functions',
  forks: 'written or emitted events, forked to short pipelines',
  pipelines: "a pipeline for each request, or as a step of Node's `pipeline`",
  once: 'one run in a fresh process',
  loops: 'long synchronous chains, which are also held to a hand loop',
  queues: 'against task queues, which are far slower',
  other: 'the rest of the library',
  scaling: 'threads and BullMQ',
  monitoring: 'a monitored stream, against the same one unmonitored',
};

/** The kinds of program that Strath is for. */
const MAIN_KINDS = ['callbacks', 'forks', 'pipelines'];

module.exports = { KINDS, MAIN_KINDS };
