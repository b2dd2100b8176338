// A failure is still known for what it is after a tail has been added, or a Node stream has been crossed.
import { EventEmitter } from 'node:events';
import { Writable } from 'node:stream';
import { _, boom, itemsOf, never, turn } from '../support';
import { edge, fateOf, objectPipe } from '../support/edges';

type Numbers = _.Stream<number>;

const aborted = () => _([1]).abortOn(AbortSignal.abort(boom));

async function isCopyComplete(stream: _.Stream<unknown>) {
  const copy = new Writable({ objectMode: true, write: (_value, _encoding, done) => done() });
  await itemsOf(stream.tee(copy));
  return copy.writableFinished;
}

const tails: Record<string, (source: Numbers) => _.Stream<unknown>> = {
  append: (source) => source.append(0),
  'two appends': (source) => source.append(0).append(0),
  reduceAsync: (source) => source.reduceAsync(0, async (sum, n) => sum + n),
  reduceBy: (source) => source.reduceBy(String, () => 0, Math.max),
};

for (const [name, addTail] of Object.entries(tails)) {
  edge(`tee does not finish the copy of a stream that was aborted before ${name}`, async (t) => {
    t.false(await isCopyComplete(addTail(aborted())));
    t.true(await isCopyComplete(addTail(_([1]))));
  });
}

edge('append still gives its value after a fatal error', async (t) => {
  const handled = aborted()
    .append(0)
    .errors(() => {});
  t.deepEqual(await handled.toArray(), [0]);
});

edge('a stream outlives a part that is cut short, whatever tail either has', async (t) => {
  t.true(await isCopyComplete(aborted().concat([2]).append(0)));
  t.true(await isCopyComplete(aborted().append(0).concat([2])));
});

const crossings: Record<string, (fork: Numbers) => _.Stream<unknown>> = {
  'that is being read': (fork) => _(fork.pipe(objectPipe())),
  'that waits for its turn': (fork) => _([_(never()), fork.pipe(objectPipe())]).sequence(),
  'beside another route': (fork) => {
    const [odd, even] = fork.partition((n) => n % 2 === 1);
    return _([_(odd.pipe(objectPipe())), even]).parallel(2);
  },
};

async function writeForEver(input: Numbers) {
  for (;;) await input.writeAsync(1);
}

for (const [name, cross] of Object.entries(crossings)) {
  edge(`writeAsync rejects when its last fork's reader fails beyond a Node stream ${name}`, async (t) => {
    const [input, controller] = [_<number>(), new AbortController()];
    const reading = fateOf(cross(input.fork()).forEach(never, { signal: controller.signal }));
    const writing = fateOf(writeForEver(input));
    await turn();
    controller.abort(boom);
    t.deepEqual([await reading, await writing], [boom, boom]);
  });
}

edge('writeAsync waits for a new fork when the last one merely loses its destination', async (t) => {
  const [input, destination] = [_<number>(), objectPipe()];
  input.fork().pipe(destination).destroy();
  await turn();
  const writing = fateOf(input.writeAsync(1));
  t.deepEqual(await input.end().fork().toArray(), [1]);
  t.is(await writing, 'complete');
});

edge('pulling on after a fatal error closes a duplex that the error went around', async (t) => {
  const [source, duplex] = [_<number>(), objectPipe()];
  const stream = source.through(duplex);
  const ended = new Promise<void>((resolve) => {
    const pull = () => stream.pull((_error, value) => (_.isNil(value) ? resolve() : pull()));
    pull();
  });
  await turn();
  source.destroy(boom);
  await ended;
  t.true(duplex.writableEnded);
});

edge(
  'a broadcast cancels the calls that a fatal error has overtaken, once its subscribers have left',
  async (t) => {
    const [emitter, signals] = [new EventEmitter(), [] as AbortSignal[]];
    const shared = _.fromEvents('value', emitter, { error: 'error' })
      .mapAsync((_value, { signal }) => (signals.push(signal), never()), { concurrency: 2, ordered: false })
      .broadcast();
    const reading = fateOf(shared.fork().done());
    emitter.emit('value', 1);
    emitter.emit('error', boom);
    t.deepEqual([await reading, signals.map(({ aborted }) => aborted)], [boom, [true]]);
    t.is(await fateOf(shared.fork().done()), boom);
  },
);
