// A failure in one place still reaches, closes or frees everything else, in whatever order things happen.
import { Readable, Transform, Writable } from 'node:stream';
import { duplex } from '../../source/node';
import { _, boom, fail, never, turn } from '../support';
import { edge, fateOf, gate, rejectSoon, slowCleanUp, until } from '../support/edges';

const dying = () => new Transform({ objectMode: true, transform: (_value, _encoding, done) => done(boom) });

const failingSteps: Record<string, (source: _.Stream<number>) => _.Stream<unknown>> = {
  'a reducer': (source) => source.reduce(0, fail),
  "deadLetter's target": (source) => source.map(fail).deadLetter(fail),
  'a Node transform': (source) => source.through(dying()),
  'a duplex of two halves': (source) => {
    const halves = dying();
    return source.through(duplex<number, number>(halves, halves));
  },
};

for (const [name, step] of Object.entries(failingSteps)) {
  edge(`a writer that waits for room is told when ${name} fails`, async (t) => {
    const input = _<number>();
    const waiting = fateOf(
      (async () => {
        for (;;) await input.writeAsync(1);
      })(),
    );
    step(input)
      .on('error', () => {})
      .resume();
    t.is(await waiting, boom);
  });
}

edge('a consumer waits for a clean-up that aborts its own stream', async (t) => {
  const [controller, { state, cleanUp }] = [new AbortController(), slowCleanUp()];
  const values = _(Readable.from([]))
    .onDestroy(() => (controller.abort(boom), cleanUp()))
    .abortOn(controller.signal)
    .mapAsync((value) => value);
  await fateOf(values.toArray());
  t.true(state.isDone);
});

edge('an abort runs the clean-ups of a stream that is kept open', async (t) => {
  const controller = new AbortController();
  let closings = 0;
  const kept = _(() => {})
    .abortOn(controller.signal)
    .flatMap(never)
    .keepOpen()
    .onDestroy(() => closings++);
  const fate = fateOf(kept.flatMap(() => []).toArray());
  controller.abort(boom);
  t.deepEqual([await fate, closings], [boom, 1]);
});

edge('a stream can be destroyed after the one that it handed over to has been', (t) => {
  let closings = 0;
  const second = _<number>([]).concat([1, 2]);
  const both = _<number>([]).concat(second);
  both.onDestroy(() => closings++);
  both.pull(() => {});
  second.destroy();
  both.destroy();
  t.is(closings, 1);
});

edge('two copies whose files both fail to close crash nothing', async (t) => {
  const copied = () => _([]).tee(new Writable({ destroy: (_error, done) => done(boom) }));
  t.is(await fateOf(_([copied(), copied()]).parallel(2).toArray()), boom);
});

edge('a source that is opened after the reader of a checkpoint has left is closed', async (t) => {
  const [file, { promise, open }] = [Readable.from([2]), gate()];
  await _<number>((push, next) => {
    push(null, 1);
    void promise.then(() => next(_(file)));
  })
    .checkpoint(
      (values) => values.collect(),
      () => {},
      { every: 1 },
    )
    .head()
    .done();
  await turn().then(turn).then(open);
  t.true(await until(() => file.destroyed));
});

edge(
  'a web stream that fails to cancel gives a warning, unless it had failed before',
  async (t, warnings) => {
    let control!: ReadableStreamDefaultController;
    const one = (cancel: () => void) =>
      new ReadableStream({ start: (controller) => (control = controller).enqueue(1), cancel });
    for await (const _value of _(one(() => {}))) {
      control.error(new Error('unread'));
      break;
    }
    await _(one(fail)).head().done();
    t.true(await until(() => warnings.length > 0));
    t.deepEqual(
      warnings.map((text) => text.includes(boom.message)),
      [true],
    );
  },
);

edge('a source that a waiting stream opens after its reader has left is closed', async (t) => {
  const [file, { promise, open }] = [Readable.from([2]), gate()];
  const waiting = _<number>((push, next) => {
    push(null, 1);
    void promise.then(() => next(_(file)));
  }).pipe(_<number>());
  await turn();
  await _([_([1, 2]), waiting])
    .sequence()
    .head()
    .done();
  await turn().then(turn).then(open);
  t.true(await until(() => file.destroyed));
});

edge('a waiting stream that opens a source is left alone if its reader has come back', async (t) => {
  const [gap, second] = [_<number>(), _<number>()];
  const all = _([_([1]), gap, second]).sequence();
  await all.head().done();
  const rest = all.toArray();
  _(Readable.from([2])).pipe(second);
  await turn().then(turn);
  gap.end();
  t.deepEqual(await rest, [2]);
});

edge('a consumer waits for the clean-up of a source that ends between two runs of steps', async (t) => {
  const { state, cleanUp } = slowCleanUp();
  await _([1])
    .onDestroy(cleanUp)
    .checkpoint(
      (values) => values.collect(),
      () => {},
      { every: 1 },
    )
    .done();
  t.true(state.isDone);
});

edge('a source that parallel has just handed on is closed once', async (t) => {
  let closings = 0;
  const endless: Iterator<number> = {
    next: () => ({ done: false, value: 1 }),
    return: () => (closings++, { done: true, value: undefined }),
  };
  const sources = _([_(turn().then(() => [])), _.of(endless)]) as _.Stream<_.Stream<_.Inner<number>>>;
  t.is(await fateOf(sources.parallel(2).parallel(2).map(fail).toArray()), boom);
  t.is(closings, 1);
});

edge('a stream that flatMap is given as it is destroyed is closed, and its writer told', async (t) => {
  const inner = _<number>();
  const writing = fateOf(inner.writeAsync(1));
  const outer: _.Stream<number> = _([0]).flatMap(() => (outer.destroy(boom), inner));
  t.is(await fateOf(outer.toArray()), boom);
  t.true((await writing) instanceof Error);
});

edge("a key's stream that is cancelled with an unread value emits the error before its end", async (t) => {
  const events: string[] = [];
  const source = _.iterate<number>(1, fail);
  const listen = ([, values]: [unknown, _.Stream<number>]) => {
    for (const event of ['error', 'end']) values.on(event, () => events.push(event));
    values.read(0);
    values.on('data', () => values.pause().resume());
  };
  await fateOf(source.demux(String).forEach(listen));
  await until(() => events.length > 0);
  t.is(events[0], 'error');
});

edge('a clean-up that fails behind a waiting next is reported to the return that follows', async (t) => {
  const iterator = _([]).onDestroy(rejectSoon)[Symbol.asyncIterator]();
  void fateOf(iterator.next());
  t.is(await fateOf(Promise.resolve(iterator.return?.())), boom);
  t.deepEqual(await iterator.next(), { done: true, value: undefined });

  const reader = _([]).onDestroy(rejectSoon).toWebStream().getReader();
  await turn();
  void reader.read();
  await Promise.resolve();
  t.is(await fateOf(reader.cancel()), boom);
});

edge("an observer that is read only after the real consumer's failure is not taken for whole", async (t) => {
  const source = _([1, 2, 3]);
  const [counted, forked, listed] = [source.observe(), source.observe().fork(), source.observe()];
  t.is(await fateOf(source.forEach(fail)), boom);
  await turn();
  t.is(await fateOf(counted.count().toPromise()), boom);
  t.is(await fateOf(forked.toArray()), boom);
  t.deepEqual(await new Promise((resolve) => listed.toArray(resolve)), [1]);
});

edge("sortWithin's comparison may destroy the stream at any call", async (t) => {
  const input = [2, 1, 4, 3, 6, 5, 8, 7];
  for (let destroysAt = 1; destroysAt <= 20; destroysAt++) {
    let calls = 0;
    const sorted: _.Stream<number> = _(input).sortWithin(4, (a, b) => {
      if (++calls === destroysAt) sorted.destroy();
      return a - b;
    });
    const values = await sorted.toArray();
    t.deepEqual(values, input.toSorted().slice(0, values.length));
  }
});
