// The sources and consumers that the peers leave to their users or to add-ons, in their cheapest form.

/** A function with a Node-style callback, as one that gives an observable. Cheaper than `bindNodeCallback`. */
function observing({ Observable }, task) {
  return (value) =>
    new Observable((subscriber) => {
      task(value, (error, result) => {
        if (error) return subscriber.error(error);
        subscriber.next(result);
        subscriber.complete();
      });
    });
}

/** A source for one reader of most or @most/core. No workload uses an event's time, so it reads no clock. */
class WrittenSource {
  sink = undefined;

  run(sink) {
    this.sink = sink;
    return { dispose: () => void (this.sink = undefined) };
  }

  write(value) {
    this.sink?.event(0, value);
  }

  end() {
    this.sink?.end(0);
  }
}

/** @most/core, with `fromArray`, and with `fold` and `each`, which run a stream and give a promise. */
function mostCore() {
  const core = require('@most/core');
  const { asap, newDefaultScheduler } = require('@most/scheduler');
  const scheduler = newDefaultScheduler();
  function sendAll(time, values, sink) {
    for (let index = 0; index < values.length; index++) sink.event(time, values[index]);
    sink.end(time);
  }
  const fromArray = (values) =>
    core.newStream((sink) => asap(core.propagateTask(sendAll, values, sink), scheduler));
  const fold = (step, total, stream) =>
    new Promise((resolve, reject) => {
      const event = (_time, value) => void (total = step(total, value));
      stream.run({ event, end: () => resolve(total), error: (_time, error) => reject(error) }, scheduler);
    });
  const each = (visit, stream) => core.runEffects(core.tap(visit, stream), scheduler);
  return { ...core, each, fold, fromArray };
}

module.exports = { mostCore, observing, WrittenSource };
