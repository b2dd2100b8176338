import { once, setMaxListeners } from 'node:events';
import { PassThrough, Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { _, boom } from '../support';

type Source = _.Stream<unknown>;

/** These two outlive every pipeline, so a listener left on them would be a leak. */
export const { signal } = new AbortController();
export const destination = new Writable({ objectMode: true, write: (_value, _encoding, done) => done() });
setMaxListeners(0, signal, destination);

const HOUR = 3_600_000;

const fail = (): never => {
  throw boom;
};

const first = (stream: Source) => stream.take(1).toArray();

async function rejects(promise: Promise<unknown>): Promise<void> {
  const [{ status }] = await Promise.allSettled([promise]);
  if (status !== 'rejected') throw new Error('A pipeline that was stopped gave a result');
}

/** Reads `build(source)`, and calls `stop` with it once the source has given a value. */
function stopMidway(source: Source, build: (source: Source) => Source, stop: (stream: Source) => unknown) {
  const stream: Source = build(source.tap(() => setImmediate(() => stop(stream))));
  return stream.toArray();
}

const same = (source: Source) => source;
const destroy = (stream: Source) => stream.destroy();

/** Each way to stop reading a source that would go on. */
export const waysToStop: Record<string, (source: Source) => unknown> = {
  take: first,
  'take(0)': (source) => source.take(0).toArray(),
  slice: (source) => source.slice(1, 2).toArray(),
  find: (source) => source.find(() => true).toArray(),
  stopOnError: (source) =>
    source
      .map(fail)
      .stopOnError(() => {})
      .toArray(),
  'a reducer that throws': (source) =>
    source
      .reduce(0, fail)
      .errors(() => {})
      .toArray(),
  'nil from map': (source) => source.map(() => _.nil).toArray(),
  'nil from consume': (source) => source.consume((_error, _value, push) => push(null, _.nil)).toArray(),
  'the short side of zip': (source) => source.zip(_([1])).toArray(),

  'destroy before any read': (source) => source.map(String).destroy(),
  'destroy in mid-flow': (source) => stopMidway(source, same, destroy),
  'destroy with an error': (source) => rejects(stopMidway(source, same, (stream) => stream.destroy(boom))),
  'Symbol.asyncDispose': (source) => stopMidway(source, same, (stream) => stream[Symbol.asyncDispose]()),
  abortOn(source) {
    const controller = new AbortController();
    return rejects(
      source
        .tap(() => controller.abort())
        .abortOn(controller.signal)
        .toArray(),
    );
  },
  "a terminal's signal": (source) => rejects(source.done({ signal: AbortSignal.timeout(1) })),
  'a signal that has fired already': (source) => rejects(source.toArray({ signal: AbortSignal.abort() })),
  'take, under a signal that never fires': (source) => source.abortOn(signal).take(1).toArray({ signal }),

  async 'break from for await'(source) {
    for await (const _value of source) break;
  },
  'an error that rejects toArray': (source) => rejects(source.map(fail).toArray()),
  'a second value for toPromise': (source) => rejects(source.toPromise()),
  'a throw in forEach': (source) => rejects(source.forEach(fail, { concurrency: 2, signal })),
  'an error that stops each': (source) =>
    new Promise((resolve) =>
      source
        .map(fail)
        .on('error', resolve)
        .each(() => {}),
    ),
  unsubscribe: (source) =>
    new Promise<void>((resolve) => {
      const subscription = source.subscribe(() => setImmediate(() => resolve(subscription.unsubscribe())));
    }),

  async 'a pipe destination that closes'(source) {
    const target = source.pipe(new PassThrough({ objectMode: true }));
    await once(target, 'readable');
    target.destroy();
  },
  'a pipeTo destination that fails': (source) =>
    rejects(
      source.pipeTo(new Writable({ objectMode: true, write: (_value, _encoding, done) => done(boom) })),
    ),
  'a web destination that fails': (source) => rejects(source.pipeTo(new WritableStream({ write: fail }))),
  'take, into a shared destination': (source) => source.take(1).pipeTo(destination, { end: false }),
  "a failure in Node's pipeline": (source) =>
    rejects(
      pipeline(source, new Writable({ objectMode: true, write: (_value, _encoding, done) => done(boom) })),
    ),
  'a Node reader that stops': (source) => source.toNodeStream({ objectMode: true }).some(() => true),
  'a Node reader of the iterator that stops': (source) => Readable.from(source).some(() => true),
  async 'a web reader that cancels'(source) {
    const reader = source.toWebStream().getReader();
    await reader.read();
    await reader.cancel();
  },

  'take on every fork': (source) => Promise.all([source.fork(), source.fork().drop(1)].map(first)),
  'take beside an observer': (source) => Promise.all([source.observe().toArray(), first(source)]),
  'take after a redirect': (source) => first(_((_push, next) => next(source))),
  'take after a pipeline': (source) => first(source.through(_.pipeline(_.map(String), _.drop(1)))),
  'take after a Node transform': (source) => first(source.through(new PassThrough({ objectMode: true }))),
  'take after flatMap': (source) => first(_([1]).flatMap(() => source)),
  'take after merge': (source) => first(_([source, _()]).merge()),
  'take before its turn in concat': (source) => first(_<unknown>([1, 2]).concat(source)),
  'take before its turn in parallel': (source) => first(_([_(sleep(1)), source]).parallel(2)),
  'an otherwise that is not needed': (source) => _<unknown>([1]).otherwise(source).toArray(),

  'destroy with tasks in flight': (source) => {
    const wait = (_value: unknown, task: _.TaskContext) => sleep(HOUR, 0, { signal: task.signal });
    return stopMidway(source, (values) => values.mapAsync(wait, { concurrency: 2, timeout: HOUR }), destroy);
  },
  'destroy while waiting to retry': (source) =>
    stopMidway(source, (values) => values.mapAsync(fail, { retry: { attempts: 2, delay: HOUR } }), destroy),
  'destroy with a timer set': (source) =>
    stopMidway(
      source,
      (values) => values.ratelimit(1, HOUR).batchWithTimeOrCount(HOUR, 9).debounce(HOUR),
      destroy,
    ),
};
