// An abort reaches every reader as an error, whatever lies between. It never looks like a normal end.
import { Writable } from 'node:stream';
import { _, boom, itemsOf, never, range, turn } from '../support';
import { edge, endlessReadable, fateOf, gate, objectPipe, until } from '../support/edges';

edge('toArray rejects at an abort that finds mapAsync with tasks running and slots to spare', async (t) => {
  const [controller, input, seen] = [new AbortController(), objectPipe(), [] as number[]];
  const fate = fateOf(
    _<number>(input)
      .abortOn(controller.signal)
      .mapAsync(async (n) => (n < 2 ? n : never()), { concurrency: 8 })
      .tap((n) => seen.push(n))
      .toArray(),
  );
  for (const n of range(4)) input.write(n);
  await until(() => seen.length === 2);
  await turn();
  controller.abort(boom);
  t.is(await fate, boom);
});

edge('pipeTo rejects at an abort during tapAsync, and leaves its destination unfinished', async (t) => {
  const [controller, input, started] = [new AbortController(), _<string>(), gate()];
  const destination = new Writable({ objectMode: true, write: (_row, _encoding, done) => done() });
  const fate = fateOf(
    input
      .abortOn(controller.signal)
      .tapAsync(() => (started.open(), never()), { concurrency: 4 })
      .pipeTo(destination),
  );
  input.write('row');
  await started.promise;
  controller.abort(boom);
  t.deepEqual([await fate, destination.writableFinished], [boom, false]);
});

type Step = (source: _.Stream<number>) => _.Stream<number>;

const between: Record<string, Step> = {
  map: (source) => source.map((n) => n),
  mapAsync: (source) => source.mapAsync(async (n) => n),
  batch: (source) => source.batch(3).map(([first = 0]) => first),
  buffer: (source) => source.buffer(2),
  flatMap: (source) => source.flatMap((n) => [n]),
};

const routers: Record<string, (source: _.Stream<number>) => _.Stream<_.Stream<number>>> = {
  'key of a demux': (source) => source.demux((n) => n % 2).map(([, values]) => values),
  'lane of a diverge': (source) => source.diverge(2),
  'side of a partition': (source) => _(source.partition((n) => n % 2 === 0)),
  fork: (source) => _([source.fork(), source.fork()]),
};

for (const [branch, route] of Object.entries(routers)) {
  for (const [name, step] of Object.entries(between)) {
    edge(`an abort fails every ${branch} behind ${name}`, async (t) => {
      const [controller, fates] = [new AbortController(), [] as Promise<unknown>[]];
      route(step(_<number>(endlessReadable()).abortOn(controller.signal)))
        .errors(() => {})
        .each((values) => fates.push(fateOf(values.done())));
      await until(() => fates.length === 2);
      controller.abort(boom);
      t.deepEqual(await Promise.all(fates), [boom, boom]);
    });
  }
}

edge('a fork that is made after an abort fails, also when it is listened to', async (t) => {
  const fork = _([1]).abortOn(AbortSignal.abort(boom)).fork();
  t.is(await fateOf(fork.on('close', () => {}).toArray()), boom);
});

edge('an abort destroys the destination of a tee, though the consumer reads on past errors', async (t) => {
  const [controller, copy] = [new AbortController(), objectPipe()];
  const items = itemsOf(_().abortOn(controller.signal).tee(copy));
  controller.abort(boom);
  t.deepEqual([await items, copy.writableEnded, copy.errored], [[boom], false, boom]);
});

edge('an observer is told when toIterator gives up on a stream that would wait', async (t) => {
  const source = _<number>();
  const observed = source.observe().toArray();
  t.throws(() => source.toIterator().next(), { code: 'STRATH_WOULD_WAIT' });
  await t.throwsAsync(observed, { code: 'STRATH_WOULD_WAIT' });
});
