// The page that browser.test.ts opens. It runs by itself, since what a driver evaluates is exempt from the
// content security policy, and writes each result into an element.
import _ from 'strath';
import { parseCsv } from 'strath/formats';

const bodyOf = async (path) => _((await fetch(path)).body);

const scenes = {
  // The server sends each line only when the one before has been acknowledged.
  async fetch() {
    const lines = (await bodyOf('/lines')).lines();
    return lines.tapAsync(() => fetch('/acknowledge')).toArray();
  },

  async cancel() {
    return (await bodyOf('/endless')).lines().take(2).toArray();
  },

  async csv() {
    const csv = (await bodyOf('/cities.csv.gz')).through(new DecompressionStream('gzip'));
    return csv.through(parseCsv({ convert: { people: Number } })).toArray();
  },

  async clicks() {
    const buttons = document.querySelector('nav');
    let heard = 0;
    const clicks = _('click', buttons, (event) => (heard++, event.target.textContent));
    const labels = await clicks.batchWithTimeOrCount(60_000, 2).take(1).toPromise();
    // An early finish releases a turn later.
    await new Promise((resolve) => _.setImmediate(resolve));
    buttons.click();
    return { labels, heard };
  },

  // Long enough for the engine to try to compile it.
  async long() {
    const attempts = [];
    globalThis.Function = new Proxy(Function, {
      construct(target, parameters) {
        try {
          const compiled = new target(...parameters);
          attempts.push('compiled');
          return compiled;
        } catch (error) {
          attempts.push(error.name);
          throw error;
        }
      },
    });
    const numbers = Array.from({ length: 1_000_000 }, (_unused, index) => index);
    const odds = () => _.from(numbers).filter((n) => n % 2 === 1);
    const sums = [odds(), odds().map((n) => n * 2)].flatMap((stream) =>
      stream.reduce(0, _.add).toArraySync(),
    );
    return { sums, attempts };
  },

  async observable() {
    let isTornDown = false;
    const source = new globalThis.Observable((subscriber) => {
      subscriber.addTeardown(() => (isTornDown = true));
      subscriber.next('first');
    });
    const values = await _(source).take(1).toArray();
    await new Promise((resolve) => _.setImmediate(resolve));
    return { values, isTornDown };
  },

  async turns() {
    globalThis.setTimeout = () => 0;
    return _([1, 2])
      .flatMap(async (n) => n)
      .toArray();
  },

  async memory() {
    const shared = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true }).buffer;
    const chunks = [shared, new ArrayBuffer(3, { maxByteLength: 8 })].map(
      (buffer) => new Uint8Array(buffer, 0, 3),
    );
    for (const chunk of chunks) chunk.set(new TextEncoder().encode('é\n'));
    return Promise.all([_(chunks).lines().toArray(), _(chunks).split().toArray()]);
  },

  async elementNamedBuffer() {
    document.body.append(Object.assign(document.createElement('div'), { id: 'Buffer' }));
    return _(['é']).encode().decode().toArray();
  },

  async terminate() {
    const { readable, writable } = new TransformStream({
      transform: (value, controller) => (controller.enqueue(value), controller.terminate()),
    });
    const slow = new TransformStream({
      async transform(value, controller) {
        await new Promise((resolve) => setTimeout(resolve, 5));
        controller.enqueue(value);
      },
    });
    return _.range(0, 9)
      .through({ writable, readable: readable.pipeThrough(slow) })
      .toArray();
  },

  async closedWritable() {
    const writable = new WritableStream();
    await writable.close();
    return _([1])
      .pipeTo(writable, { end: false })
      .catch(({ code }) => code);
  },

  async nodeOnly() {
    return _([1]).toNodeStream();
  },
};

scenes[location.hash.slice(1)]()
  .catch((error) => ({ error: error.message }))
  .then((result) => {
    document.body.append(Object.assign(document.createElement('output'), { value: JSON.stringify(result) }));
  });
