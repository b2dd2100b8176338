import { randomBytes } from 'node:crypto';
import { EventEmitter, getEventListeners, setMaxListeners } from 'node:events';
import { closeSync, createReadStream, openSync, readdirSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { createGunzip, gzipSync } from 'node:zlib';
import test from 'ava';
import { _, range } from '../support';
import { download, eventually, scratchFolder, serve } from './parts';
import { destination, signal, waysToStop } from './ways-to-stop';

const PIPELINES = 10_000;

// Read in small chunks, the file outlasts every pipeline.
const file = scratchFolder()('noise.gz');
writeFileSync(file, gzipSync(randomBytes(4_000_000)));
const readFile = () => createReadStream(file, { highWaterMark: 256 });

const emitter = new EventEmitter();
const target = new EventTarget();
setMaxListeners(0, emitter, target);
const ticker = setInterval(() => {
  emitter.emit('tick', 1);
  target.dispatchEvent(new Event('tick'));
}, 1);

const serving = serve((_request, response) => {
  const timer = setInterval(() => response.write('tick'), 2);
  response.on('close', () => clearInterval(timer));
});

test.after.always(async () => {
  clearInterval(ticker);
  (await serving).close();
});

/** Each holds a descriptor or a listener until it is released. The collector would free none of them. */
const sources: Record<string, () => _.Stream<unknown> | Promise<_.Stream<unknown>>> = {
  file: () => _(readFile()),
  gzip: () => _(readFile()).through(createGunzip()),
  http: async () => _(await download((await serving).url)),
  emitter: () => _('tick', emitter),
  'event target': () => _('tick', target),
  'async generator': () =>
    _(async function* () {
      const descriptor = openSync(file, 'r');
      try {
        for (;;) yield await sleep(1, descriptor);
      } finally {
        closeSync(descriptor);
      }
    }),
  'web stream'() {
    const descriptor = openSync(file, 'r');
    return _(
      new ReadableStream({
        pull: (controller) => sleep(1).then(() => controller.enqueue(descriptor)),
        cancel: () => closeSync(descriptor),
      }),
    );
  },
};

function count() {
  const listenersOf = (owner: EventEmitter) => owner.eventNames().flatMap((name) => owner.listeners(name));
  return {
    descriptors: readdirSync('/dev/fd').length,
    timers: process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length,
    onEmitter: listenersOf(emitter).length,
    onDestination: listenersOf(destination).length,
    onTarget: getEventListeners(target, 'tick').length,
    onSignal: getEventListeners(signal, 'abort').length,
  };
}

const openEach = () => Promise.all(Object.values(sources).map(async (open) => open()));

let before: ReturnType<typeof count>;
const isAllReleased = () => eventually(() => isDeepStrictEqual(count(), before));

test.before(async () => {
  await serving;
  // The timer of ava's own that runs this hook is gone a turn later.
  await sleep(1);
  before = count();
});

test.serial('the counts see each source while it is open', async (t) => {
  for (const [name, open] of Object.entries(sources)) {
    const source = await open();
    await new Promise((resolve) => source.pull(resolve));
    t.notDeepEqual({ ...count(), timers: before.timers }, before, name);
    source.destroy();
    t.true(await isAllReleased(), name);
  }
});

const ways = Object.entries(waysToStop);
const rounds = range(Math.ceil(PIPELINES / ways.length / Object.keys(sources).length));

for (const [way, stop] of ways) {
  test.serial(`nothing is left open after ${way}`, async (t) => {
    await Promise.all(
      rounds.map(async () => Promise.all((await openEach()).map(async (source) => stop(source)))),
    );
    await isAllReleased();
    const [found, expected] = [count(), before];
    // A leak fails only the test that made it.
    before = found;
    t.deepEqual(found, expected);
  });
}
