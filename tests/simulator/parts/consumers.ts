// Every way to read a stream. Each tells its reader what it gets, and how it stops.
import { AsyncResource } from 'node:async_hooks';
import { pipeline, Writable } from 'node:stream';
import type { Part } from '../part';
import type { Reader } from '../reader';
import type { Numbers } from '../world';
import type { Consumer } from '.';
import { nodeWritable, sharedWritable, webWritable } from './foreign';

/** A consumer with a callback finishes early at an error. */
const EARLY: Consumer['traits'] = ['finishes early'];
const CANCELS: Consumer['traits'] = ['cancels'];

/** One time in four, a signal that fires. If a clean-up is under way then, the consumer may stop waiting. */
function maybeSignal(p: Part) {
  const { world } = p;
  function onAbort() {
    world.isAborted = true;
    world.isImpatient = world.resources.some(({ isClosing }) => isClosing);
  }
  return p.n === 3 ? { signal: p.signal(onAbort) } : {};
}

async function iterate(values: AsyncIterable<number>, reader: Reader, p: Part, limit = Infinity) {
  let count = 0;
  for await (const value of values) {
    reader.value(value);
    if (++count > limit) return reader.leave();
    await p.pause();
    if (p.failsNow()) throw p.fault();
  }
}

const promising: Record<string, Consumer> = {
  toArray: {
    read: (s, reader, p) => reader.await(s.toArray(maybeSignal(p)).then((all) => all.forEach(reader.value))),
  },
  toPromise: { read: (s, reader, p) => reader.await(s.tap(reader.value).last().toPromise(maybeSignal(p))) },
  done: { read: (s, reader, p) => reader.await(s.tap(reader.value).done(maybeSignal(p))) },
  forEach: {
    read(s, reader, p) {
      const work = p.task((_value: number) => {});
      const options = { concurrency: p.n + 1, ...maybeSignal(p) };
      const workAndNote: typeof work = (value, context) => {
        const working = work(value, context);
        reader.value(value);
        return working;
      };
      reader.await(s.forEach(workAndNote, options));
    },
  },
  'for await': { read: (s, reader, p) => reader.await(iterate(s, reader, p)), traits: CANCELS },
  'for await with a break': {
    read: (s, reader, p) => reader.await(iterate(s, reader, p, p.n)),
    traits: CANCELS,
  },
  'pipeTo a Node stream': {
    read(s, reader, p) {
      const destination = nodeWritable(p, reader.value);
      const checkClosed = () =>
        p.world.expect(
          destination.closed || p.world.isImpatient,
          'pipeTo failed before its destination had closed',
          '',
        );
      const piping = s.pipeTo(destination, maybeSignal(p));
      piping.catch(checkClosed);
      reader.await(piping);
    },
  },
  'pipeTo a web stream': {
    read: (s, reader, p) => reader.await(s.pipeTo(webWritable(p, reader.value), maybeSignal(p))),
  },
  'pipeTo with end: false': {
    read: (s, reader, p) =>
      reader.await(s.pipeTo(sharedWritable(p, reader.value), { end: false, ...maybeSignal(p) })),
  },
};

const callingBack: Record<string, Consumer> = {
  'toArray with a callback': {
    read: (s, reader) => s.on('error', reader.fail).toArray(reader.endWith),
    traits: EARLY,
  },
  apply: {
    read: (s, reader) => s.on('error', reader.fail).apply((...all: number[]) => reader.endWith(all)),
    traits: EARLY,
  },
  each: {
    read: (s, reader) => s.on('error', reader.fail).each(reader.value).done(reader.end),
    traits: EARLY,
  },
  toCallback: {
    read: (s, reader) =>
      s
        .tap(reader.value)
        .last()
        .toCallback((error) => (error ? reader.fail(error) : reader.end())),
    traits: EARLY,
  },
  subscribe: {
    read(s, reader, p) {
      const subscription = s.subscribe({ next: reader.value, error: reader.fail, complete: reader.end });
      if (p.n > 1) p.strike(() => (reader.stop(), subscription.unsubscribe()));
    },
    traits: CANCELS,
  },
  pull: {
    read(s, reader, p) {
      let errorsInARow = 0;
      // Each call starts a consumer, so all are made in one context.
      const pull: () => void = AsyncResource.bind(() =>
        s.pull((error: Error | null, value) => {
          if (p._.isNil(value)) return reader.end();
          if (error) reader.error(error);
          else reader.value(value);
          errorsInARow = error ? errorsInARow + 1 : 0;
          if (errorsInARow < 2000) p.wait(pull);
          else p.world.expect(false, 'pull gave errors without end', String(error));
        }),
      );
      pull();
    },
  },
  'take, and then the rest': {
    read(s, reader, p) {
      const head = s
        .take(p.n + 1)
        .tap(reader.value)
        .done();
      reader.await(head.then(() => s.tap(reader.value).done()));
    },
    traits: EARLY,
  },
  toArraySync: {
    read: (s, reader) => attempt(reader, () => reader.endWith(s.toArraySync())),
    traits: CANCELS,
  },
  toIterator: {
    read: (s, reader) => attempt(reader, () => reader.endWith([...s.toIterator()])),
    traits: CANCELS,
  },
};

function attempt(reader: Reader, read: () => void) {
  try {
    read();
  } catch (error) {
    reader.fail(error);
  }
}

const readFrom = (s: Numbers): number | null => s.read();

const OUTSIDE: Consumer['traits'] = ['leaves the library', 'cancels'];

const likeNode: Record<string, Consumer> = {
  resume: {
    read: (s, reader) =>
      s.tap(reader.value).on('error', reader.error).on('end', reader.end).on('close', reader.stop).resume(),
  },
  'pause between data events': {
    read(s, reader, p) {
      s.on('error', reader.error).on('end', reader.end).on('close', reader.stop);
      if (p.n === 1) s.read(0);
      s.on('data', (value) => {
        reader.value(value);
        s.pause();
        p.wait(() => s.resume());
      });
    },
  },
  read: {
    read(s, reader, p) {
      const readAll = () => {
        for (let value = readFrom(s); value !== null; value = readFrom(s)) reader.value(value);
      };
      s.on('error', reader.error).on('end', reader.end).on('close', reader.stop);
      s.on('readable', () => p.wait(readAll));
    },
  },
  'unshift after each read': {
    read(s, reader) {
      s.on('error', reader.error).on('end', reader.end).on('close', reader.stop);
      s.on('readable', () => {
        for (let value = readFrom(s); value !== null; value = readFrom(s)) {
          s.unshift(value);
          const again = readFrom(s);
          if (again !== null) reader.value(again);
        }
      });
    },
  },
  'unpipe, and then the rest': {
    read(s, reader, p) {
      const destination = new Writable({
        objectMode: true,
        write(value: number, _encoding, done) {
          reader.value(value);
          reader.await(s.unpipe(destination).tap(reader.value).done());
          p.wait(done);
        },
      });
      s.on('error', reader.error).pipe(destination.on('error', reader.fail).on('finish', reader.end));
    },
    traits: OUTSIDE,
  },
  pipe: {
    read(s, reader, p) {
      const destination = nodeWritable(p, reader.value);
      destination.on('error', reader.fail).on('finish', reader.end).on('close', reader.stop);
      s.on('error', reader.error).pipe(destination);
      if (p.n === 3) p.strike(() => destination.destroy());
    },
    traits: OUTSIDE,
  },
  "Node's pipeline": {
    read: (s, reader, p) =>
      pipeline(s, nodeWritable(p, reader.value), (error) => (error ? reader.fail(error) : reader.end())),
    traits: OUTSIDE,
  },
  toNodeStream: {
    read: (s, reader, p) => reader.await(iterate(s.toNodeStream({ objectMode: true }), reader, p, p.n * 3)),
    traits: OUTSIDE,
  },
  toWebStream: {
    read: (s, reader, p) => reader.await(iterate(s.toWebStream(), reader, p, p.n * 3)),
    traits: OUTSIDE,
  },
};

export const consumers: Record<string, Consumer> = { ...promising, ...callingBack, ...likeNode };
