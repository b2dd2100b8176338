// Every kind of source. Each gives its values at the part's pace, and fails where the part does.
import { EventEmitter } from 'node:events';
import { Stream } from 'node:stream';
import type { _ } from '../../support';
import type { Part } from '../part';
import type { Resource } from '../resource';
import type { Source } from '.';
import { nodeReadable, webReadable } from './foreign';

interface Listener {
  next(value: number): unknown;
  error(error: Error): unknown;
  complete(): unknown;
}

/** Sends the values whether or not they are wanted. */
function broadcast(values: number[], part: Part, listener: Listener, index = 0): void {
  part.wait(() => {
    if (part.failsNow()) listener.error(part.fault());
    else if (index === values.length) listener.complete();
    else {
      listener.next(values[index] as number);
      broadcast(values, part, listener, index + 1);
    }
  });
}

/** Writes to a stream for as long as that is open. */
function writerOf(stream: _.Stream<number>): Listener {
  return {
    next: (value) => stream.writable && stream.write(value),
    error: (error) => stream.destroy(error),
    complete: () => stream.writable && stream.end(),
  };
}

function emitterOf(stream: Stream): Listener {
  return {
    next: (value) => stream.emit('data', value),
    error: (error) => stream.emit('error', error),
    complete: () => stream.emit('end'),
  };
}

/** The values in the order of their indexes. */
const lookUp = (indexes: _.Stream<number | string>, values: number[]) =>
  indexes.map((index) => values[Number(index)] as number);

/** A promise of all the values. */
const fetchAll = (values: number[], part: Part) => part.pause().then(part.callback(() => values));

export const sources: Record<string, Source> = {
  array: (values) => values,
  Set: (values, { _ }) => lookUp(_(new Set(values.keys())), values),
  from: (values, { _ }) => _.from(values),
  of: (values, { _ }) => _.of(values).sequence(),
  empty: (values, { _ }) => _.empty<number>().concat(values),
  fromError: (values, part) => part._.fromError<number>(part.fault('harmless')).concat(values),
  keys: (values, { _ }) => lookUp(_.keys(values), values),
  values: (values, { _ }) => _.values(Object.fromEntries(values.entries())),
  pairs: (values, { _ }) => _.pairs(Object.fromEntries(values.entries())).map(([, value]) => value),
  range: (values, { _ }) => lookUp(_.range(0, values.length), values),
  interval: (values, { _, n }) => lookUp(_.interval(n + 1).take(values.length), values),
  defer: (values, part) => part._.defer(part.callback(() => nodeReadable(values, part))),

  iterate(values, part) {
    const next = part.callback((index: number) => (index < values.length ? index + 1 : part._.nil));
    const counts = part._.iterate<number>(0, next).drop(1);
    return counts.map((count) => values[count - 1] as number);
  },

  repeatedly(values, part) {
    let index = 0;
    return part._.repeatedly(part.callback(() => values[index++] ?? part._.nil));
  },

  unfold: (values, part) =>
    part._.unfold(
      0,
      part.task((index: number) =>
        index < values.length ? ([values[index] as number, index + 1] as const) : undefined,
      ),
    ),

  withSignal: (values, part) =>
    part._.withSignal(async (signal) => await part.task(() => values)({ signal, index: 0 })).sequence(),

  promise(values, part) {
    if (values.length === 1) return fetchAll(values, part).then(([only]) => only as number);
    return part._(fetchAll(values, part)).sequence();
  },

  wrapAsync: (values, part) => part._.wrapAsync(fetchAll)(values, part).sequence(),

  wrapCallback: (values, part) =>
    part._.wrapCallback((done: (error: Error | null, all: number[]) => void) =>
      part.wait(() => done(part.failsNow() ? part.fault() : null, values)),
    )().sequence(),

  'push and next'(values, part) {
    let index = 0;
    return part._<number>((push, next) =>
      part.wait(() => {
        if (part.failsNow()) push(part.fault('harmless'));
        const value = values[index++];
        push(null, value ?? part._.nil);
        if (value !== undefined) next();
      }),
    );
  },

  'push, without back-pressure': (values, part) =>
    part._<number>((push) => {
      const complete = () => push(null, part._.nil);
      broadcast(values, part, {
        next: (value) => push(null, value),
        error: (error) => (push(error), complete()),
        complete,
      });
    }),

  'push from an async function': (values, part) =>
    part._<number>(async (push: _.Push<number>) => {
      for (const value of await fetchAll(values, part)) push(null, value);
      push(null, part._.nil);
      await part.open({ isAwaited: false }).cleanUp();
    }),

  'next with another source': (values, part) =>
    part._<number>((push, next) => {
      for (const value of values.slice(0, 1)) push(null, value);
      part.wait(() => next(part._(nodeReadable(values.slice(1), part))));
    }),

  iterator(values, part) {
    const [resource, rest] = [part.open({ isAwaited: false }), values.values()];
    const iterator: IterableIterator<number> = {
      [Symbol.iterator]: () => iterator,
      next() {
        const result = part.failsNow() ? undefined : rest.next();
        if (result?.done !== false) resource.close();
        if (result === undefined) throw part.fault();
        return result;
      },
      return: () => (resource.close(), { done: true, value: undefined }),
    };
    return iterator;
  },

  *generator(values, part) {
    const resource = part.open();
    try {
      for (const value of values) yield part.callback(() => value)();
    } finally {
      resource.close();
    }
  },

  'async generator'(values, part) {
    let resource: Resource | undefined;
    async function* generate() {
      resource = part.open();
      try {
        for (const value of values) {
          if (part.step.pace !== 'at once') await part.pause();
          yield part.callback(() => value)();
        }
      } finally {
        await resource.cleanUp();
      }
    }
    // Nothing waits for a generator that is itself waiting when it is cancelled.
    const setIdle = (isIdle: boolean) => resource && (resource.isAwaited = isIdle);
    const generator = generate();
    const [next, close] = [generator.next.bind(generator), generator.return.bind(generator)];
    let isCancelled = false;
    generator.return = (value) => ((isCancelled = true), close(value));
    generator.next = () => {
      const result = next();
      setIdle(false);
      result.then(() => setIdle(!isCancelled && resource?.closings === 0)).catch(() => {});
      return result;
    };
    return generator;
  },

  'Node stream': nodeReadable,

  'Node stream that dies'(values, part) {
    const readable = nodeReadable(values, part);
    part.strike(() => {
      const fault = part.fault();
      readable.destroy(part.n === 0 ? undefined : fault);
    });
    return readable;
  },

  'old-style Node stream'(values, part) {
    const stream = Object.assign(new Stream(), { readable: true });
    const wrapped = part._<number>(stream as unknown as NodeJS.ReadableStream);
    part.leavesNoListener(stream, 'data');
    broadcast(values, part, emitterOf(stream));
    return wrapped;
  },

  wrap(values, part) {
    const old = Object.assign(new Stream(), { readable: true, pause() {}, resume() {} });
    const stream = part._<number>().wrap(old as unknown as NodeJS.ReadableStream);
    broadcast(values, part, emitterOf(old));
    return stream;
  },

  'web stream': webReadable,

  Observable: (values, part) =>
    part._<number>({
      subscribe(observer: unknown) {
        const resource = part.open();
        broadcast(values, part, observer as Listener);
        return { unsubscribe: resource.close };
      },
    }),

  events(values, part) {
    const emitter = new EventEmitter();
    const stream = part._<number>('value', emitter);
    part.leavesNoListener(emitter, 'value');
    // When its last fork has gone, it stops listening and waits for another.
    if (part.world.has('splits')) part.world.isLeftOpen = true;
    broadcast(values, part, { ...writerOf(stream), next: (value) => emitter.emit('value', value) });
    return stream;
  },

  fromEvents(values, part) {
    const emitter = new EventEmitter();
    const stream = part._.fromEvents<number>('value', emitter, { end: 'end', error: 'failure' });
    for (const event of ['value', 'end', 'failure']) part.leavesNoListener(emitter, event);
    broadcast(values, part, {
      next: (value) => emitter.emit('value', value),
      error: (error) => emitter.emit('failure', error),
      complete: () => emitter.emit('end'),
    });
    return stream;
  },

  'write and end'(values, part) {
    const stream = part._<number>();
    broadcast(values, part, writerOf(stream));
    return stream;
  },

  writeError(values, part) {
    const stream = part._<number>();
    stream.writeError(part.fault('harmless'));
    broadcast(values, part, writerOf(stream));
    return stream;
  },

  writeAsync(values, part) {
    const { world } = part;
    const [stream, writing] = [world.add(part._<number>()), { isOver: false }];
    async function writeAll() {
      for (const value of values) await stream.writeAsync(value).then(() => part.pause());
      if (stream.writable) stream.end();
    }
    const settle = () => void (writing.isOver = true);
    writeAll().then(settle, settle);
    // A stream that is written by hand stays open if it comes late, after an early finish, and for a later fork.
    if (world.isInLateCall || world.has('finishes early') || (world.has('splits') && world.has('cancels')))
      world.isLeftOpen = true;
    part.finally(() => writing.isOver, 'writeAsync never settled');
    return stream;
  },
};
