// Web streams, against what the web's own `pipeTo` and `pipeThrough` do.
import { setTimeout as sleep } from 'node:timers/promises';
import { _, boom, fail, itemsOf, never, turn } from '../support';
import { edge, fateOf, slowCleanUp } from '../support/edges';

/** An endless web stream, and the reasons for which it has been cancelled. */
function endless(cancel?: () => Promise<void>) {
  const reasons: unknown[] = [];
  const stream = new ReadableStream<string>({
    pull: (controller) => controller.enqueue('row'),
    cancel: (reason) => (reasons.push(reason), cancel?.()),
  });
  return { stream, reasons };
}

const delaying = <T>(milliseconds: number) =>
  new TransformStream<T, T>({
    transform: async (value, controller) => controller.enqueue(await sleep(milliseconds, value)),
  });

const stops: Record<string, (rows: _.Stream<string>) => Promise<unknown>> = {
  forEach: (rows) => rows.forEach(fail),
  toArray: (rows) => rows.map(fail).toArray(),
  pipeTo: (rows) => rows.pipeTo(new WritableStream({ write: fail })),
  'for await': async (rows) => {
    for await (const row of rows.map(fail)) return row;
    return undefined;
  },
};

for (const [name, stop] of Object.entries(stops)) {
  edge(`${name} cancels a web source with its error, and waits for that`, async (t) => {
    const { state, cleanUp } = slowCleanUp();
    const { stream, reasons } = endless(cleanUp);
    t.is(await fateOf(stop(_(stream))), boom);
    t.deepEqual([reasons, state.isDone, stream.locked], [[boom], true, false]);
  });

  edge(`${name} rejects while the other branch of a tee is unread, and leaves that one whole`, async (t) => {
    const [read, kept] = endless().stream.tee();
    t.is(await fateOf(stop(_(read))), boom);
    t.deepEqual(await _(kept).take(3).toArray(), ['row', 'row', 'row']);
  });
}

edge('an early finish cancels a web source with no reason', async (t) => {
  const { stream, reasons } = endless();
  await _(stream).take(1).done();
  await turn();
  t.deepEqual(reasons, [undefined]);
});

edge('the reason for cancelling toWebStream reaches the source', async (t) => {
  const { stream, reasons } = endless();
  const reader = _.withSignal((signal) => {
    signal.addEventListener('abort', () => reasons.push(signal.reason));
    return stream;
  })
    .toWebStream()
    .getReader();
  await reader.read();
  await reader.cancel(boom);
  t.deepEqual(reasons, [boom, boom]);
});

// The longer delay adds up to more than a failed pair is waited for.
for (const delay of [1, 120]) {
  edge(`after terminate(), through gives what a stage of ${delay} ms behind it still has`, async (t) => {
    const { readable, writable } = new TransformStream<unknown, string>({
      transform(_value, controller) {
        for (const letter of 'abc') controller.enqueue(letter);
        controller.terminate();
      },
    });
    const { stream, reasons } = endless();
    const pair = { writable, readable: readable.pipeThrough(delaying<string>(delay)) };
    t.deepEqual(await itemsOf(_(stream).through(pair)), ['a', 'b', 'c']);
    t.is(reasons.length, 1);
  });
}

edge("when a pair's writable fails, the error follows what the readable gives", async (t) => {
  const readable = new ReadableStream<string>({
    async start(controller) {
      controller.enqueue(await sleep(20, 'late'));
      controller.close();
    },
  });
  const pair = { writable: new WritableStream({ write: fail }), readable };
  t.deepEqual(await itemsOf(_([1]).through(pair)), ['late', boom]);
});

edge("when a pair's writable fails, a silent readable does not hide the error", async (t) => {
  const pair = {
    writable: new WritableStream({ write: fail }),
    readable: new ReadableStream({ pull: never }),
  };
  t.deepEqual(await itemsOf(_([1]).through(pair)), [boom]);
});

for (const end of [true, false]) {
  for (const state of ['has closed', 'is closing']) {
    edge(`pipeTo with end: ${String(end)} rejects if the web writable ${state}`, async (t) => {
      const writable = new WritableStream({ close: () => sleep(5) }, { highWaterMark: 4 });
      const closing = writable.close();
      if (state === 'has closed') await closing;
      await t.throwsAsync(_([1, 2]).pipeTo(writable, { end }), { code: 'STRATH_PREMATURE_CLOSE' });
    });
  }
}

edge('pipeTo fills a web writable whose chunks take no room, or whose room has no end', async (t) => {
  for (const strategy of [{ size: () => 0 }, { highWaterMark: Infinity }]) {
    const written: number[] = [];
    await _([1, 2, 3]).pipeTo(new WritableStream<number>({ write: (n) => void written.push(n) }, strategy));
    t.deepEqual(written, [1, 2, 3]);
  }
});
