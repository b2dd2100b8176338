import { WriteSource } from '../interop/write-source';
import { Stream } from '../stream/stream';
import { strathError, warn } from '../support/errors';
import { AsyncReader } from './iteration';

/** What a web stream's `pipeThrough` takes. */
export interface WebTransform<In, Out> {
  readable: ReadableStream<Out>;
  writable: WritableStream<In>;
}

const NAME = 'toWebTransform';

/** A pair of web streams whose writes go through the steps. Each side fails when the other does. */
export function webTransformOf<In, Out>(steps: (source: Stream<In>) => Stream<Out>): WebTransform<In, Out> {
  const writes = new WriteSource<In>(NAME);
  const results = new AsyncReader(steps(new Stream(writes)), NAME);
  let writing: WritableStreamDefaultController;
  let reading: ReadableStreamDefaultController<Out>;
  let failWrite: ((reason: unknown) => void) | undefined;
  /** Set once either side has been given up. */
  let stopping: Promise<unknown> | undefined;

  const refuseWrites = (reason: unknown): void => {
    writing.error(reason);
    if (writes.withdraw() !== undefined) failWrite?.(reason);
  };

  const abort = async (reason: unknown): Promise<void> => {
    if (writes.withdraw() !== undefined) failWrite?.(reason);
    await (stopping ??= results.cancel(reason).catch(warn));
    reading.error(reason);
  };

  const writable = new WritableStream<In>({
    start(controller) {
      writing = controller;
      // `abort` itself is called only after the write that is under way, which may wait for ever.
      const { signal } = controller as { signal?: AbortSignal };
      signal?.addEventListener('abort', () => void abort(signal.reason));
    },
    write: (value) =>
      new Promise((resolve, reject) => {
        failWrite = reject;
        writes.offer(value, resolve);
      }),
    close: writes.finish.bind(writes),
    abort,
  });

  const readable = new ReadableStream<Out>(
    {
      start(controller) {
        reading = controller;
      },
      async pull(controller) {
        const result = await results.next().catch((error: unknown) => {
          refuseWrites(error);
          throw error;
        });
        if (stopping !== undefined) return;
        if (result.done !== true) {
          controller.enqueue(result.value);
          return;
        }
        controller.close();
        refuseWrites(termination());
      },
      cancel(reason) {
        refuseWrites(reason);
        return (stopping ??= results.cancel(reason)) as Promise<void>;
      },
    },
    { highWaterMark: 0 },
  );
  return { readable, writable };
}

/** As after a transform's `terminate()`, and in the words by which `isTermination` knows that. */
function termination(): Error {
  const message = `${NAME}: the stream has been terminated, as its steps have finished`;
  return strathError('PREMATURE_CLOSE', message, undefined, TypeError);
}
