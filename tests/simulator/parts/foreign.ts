// Node's and the web's streams, each a resource that is slow or fails as its part says.
import { Readable, Transform, Writable } from 'node:stream';
import type { UnderlyingSource } from 'node:stream/web';
import type { Part } from '../part';

type Done = (error?: Error | null) => void;

function nodeOptions(part: Part, options?: { isAwaited: boolean }) {
  const resource = part.open(options);
  return {
    objectMode: true,
    highWaterMark: part.n,
    destroy: (error: Error | null, done: Done) => resource.closeThen((failure) => done(error ?? failure)),
  };
}

export function nodeReadable(values: number[], part: Part): Readable {
  let index = 0;
  return new Readable({
    ...nodeOptions(part),
    read() {
      part.wait(() => {
        if (part.failsNow()) this.destroy(part.fault());
        else this.push(values[index++] ?? null);
      });
    },
  });
}

/** Takes a value at the part's pace, or fails to. */
function accept(part: Part, take: () => void, done: Done) {
  part.wait(() => {
    if (part.failsNow()) return done(part.fault());
    take();
    done();
  });
}

export function nodeWritable<T>(part: Part, take: (value: T) => void): Writable {
  return new Writable({
    ...nodeOptions(part),
    write: (value: T, _encoding, done) => accept(part, () => take(value), done),
  });
}

/** One that the program keeps for later, so that the library must neither end nor destroy it. */
export function sharedWritable(part: Part, take: (value: number) => void): Writable {
  const writable = new Writable({
    objectMode: true,
    highWaterMark: part.n,
    write: (value: number, _encoding, done) => accept(part, () => take(value), done),
  });
  const isSpared = () => !writable.writableEnded && (!writable.destroyed || part.step.failsAt !== undefined);
  part.finally(isSpared, 'a destination was closed despite end: false');
  return writable;
}

export function nodeTransform(part: Part): Transform {
  return new Transform({
    ...nodeOptions(part),
    highWaterMark: part.n + 1,
    transform(value: number, _encoding, done) {
      accept(part, () => this.push(value), done);
    },
  });
}

export function webReadable(values: number[], part: Part): ReadableStream<number> {
  const resource = part.open();
  let index = 0;
  const source: UnderlyingSource<number> = {
    async pull(controller) {
      await part.pause();
      const fails = part.failsNow();
      if (resource.closings > 0) return;
      if (!fails && index < values.length) return controller.enqueue(values[index++] as number);
      if (fails) controller.error(part.fault());
      else controller.close();
      resource.close();
    },
    // A stream that has closed with values in its queue is still told of a cancel.
    cancel: () => (resource.closings > 0 ? undefined : resource.cleanUp()),
  };
  return new ReadableStream(source, { highWaterMark: part.n });
}

export function webWritable<T = number>(part: Part, take: (value: T) => void): WritableStream<T> {
  const resource = part.open();
  return new WritableStream<T>({
    async write(value) {
      await part.pause();
      if (!part.failsNow()) return take(value);
      resource.close();
      throw part.fault();
    },
    close: resource.cleanUp,
    // An abort that was waiting for a write still comes when that write has failed.
    abort: () => (resource.closings > 0 ? undefined : resource.cleanUp()),
  });
}
