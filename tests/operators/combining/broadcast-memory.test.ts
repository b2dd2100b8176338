// A broadcast keeps one log, however many subscribers stall and however many events pass.
import test from 'ava';
import { _, range, turn } from '../../support';
import { heapSize } from '../../support/heap';

const BUFFER = 1000;
/** In bytes: about what the events of one full log take. */
const ONE_LOG = BUFFER * 1000;

/** By how many bytes `work` leaves the heap larger. */
async function growthOf(work: () => Promise<unknown>) {
  const before = await heapSize();
  await work();
  return (await heapSize()) - before;
}

const stall = () => new Promise(() => {});

/** A hub with one subscriber that keeps up, and a full log. */
async function openHub(overflow: 'error' | 'dropOldest') {
  const source = _<number[]>();
  const hub = source.broadcast({ buffer: BUFFER, replay: 10, overflow });
  const received = hub.fork().count().toPromise();
  async function publish(count: number) {
    for (let n = 0; n < count; n++) {
      source.write(new Array<number>(120).fill(n));
      if (n % 100 === 0) await turn();
    }
  }
  await publish(2 * BUFFER);
  return { hub, publish, close: () => (source.end(), received) };
}

test.serial('ten times the events take no more memory, while subscribers are stalled', async (t) => {
  const { hub, publish, close } = await openHub('dropOldest');
  for (let n = 0; n < 100; n++) void hub.fork().forEach(stall);
  await publish(5000);
  const growth = await growthOf(() => publish(45_000));
  t.is(await close(), 52_000);
  t.true(growth < ONE_LOG / 4, `the heap grew by ${growth} bytes`);
});

test.serial('500 stalled subscribers keep no more events than one does', async (t) => {
  const { hub, publish, close } = await openHub('dropOldest');
  void hub.fork().forEach(stall);
  await publish(2 * BUFFER);
  for (let n = 1; n < 500; n++) void hub.fork().forEach(stall);
  // A list of 1,000 references for each subscriber would take several times ONE_LOG.
  const growth = await growthOf(() => publish(2 * BUFFER));
  t.is(await close(), 6000);
  t.true(growth < ONE_LOG / 4, `the heap grew by ${growth} bytes`);
});

test.serial('subscribers that were dropped leave nothing behind', async (t) => {
  const { hub, publish, close } = await openHub('error');
  let dropped = 0;
  async function dropSome(rounds: number) {
    for (let round = 0; round < rounds; round++) {
      const stalled = range(300).map(() =>
        hub
          .fork()
          .forEach(stall)
          .catch(() => dropped++),
      );
      await publish(2 * BUFFER);
      await Promise.all(stalled);
    }
  }
  // The heap holds optimised code too, of which the first rounds make some hundreds of kilobytes.
  await dropSome(30);
  const growth = await growthOf(() => dropSome(10));
  await close();
  t.is(dropped, 12_000);
  t.true(growth < ONE_LOG / 2, `the heap grew by ${growth} bytes`);
});

test.serial('the measure sees the backlog of a stalled observer', async (t) => {
  const { hub, publish, close } = await openHub('error');
  void hub.observe().forEach(stall);
  const growth = await growthOf(() => publish(5 * BUFFER));
  await close();
  t.true(growth > 2 * ONE_LOG, `the heap grew by ${growth} bytes`);
});
