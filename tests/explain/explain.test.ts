import { EventEmitter } from 'node:events';
import { PassThrough, Readable, Writable } from 'node:stream';
import test from 'ava';
import { Subject } from 'rxjs';
import { _, boom, never, range, record, turn } from '../support';
import { highland } from '../support/highland';

const causeOf = (stream: _.Stream<unknown>) => stream.explain({ format: 'json' }).cause;
const clogged = () => new Writable({ objectMode: true, highWaterMark: 1, write() {} });

function started<T>(stream: _.Stream<T>) {
  record(stream);
  return stream;
}

/** Each gives a stream that has stopped, and its key is what that must be waiting for. */
const stalls: Record<string, () => _.Stream<unknown>> = {
  'map "last" to be consumed: nothing reads it': () => {
    const source = _([1]);
    source.map(String).named('last');
    return source;
  },
  'fork "idle" to be consumed: nothing reads it, and it holds back its siblings': () => {
    const source = _([1]);
    source.fork().named('idle');
    return started(source.fork().map(String));
  },
  'take to be consumed: nothing reads it, and fork "idle" holds back its siblings': () => {
    const source = _([1]);
    source.fork().named('idle').take(1);
    return started(source.fork());
  },
  'fork "second" to be consumed: nothing reads it, and it holds back its siblings': () => {
    const source = _([1]);
    return started(source.fork().concat(source.fork().named('second')));
  },
  'zip to read on from fork "ahead", and it holds back its siblings: a deadlock': () => {
    const source = _([1, 2, 3]);
    return started(source.fork().named('ahead').zip(source.fork().drop(2)));
  },
  'partition "odd" to be consumed: nothing reads it, and it holds back its siblings': () => {
    const [even, odd] = _([1, 3, 5]).partition((n) => n % 2 === 0);
    odd.named('odd');
    return started(even);
  },
  'diverge "lane" to be consumed: nothing reads it': () => {
    const source = _([1]);
    source.diverge(1).each((lane) => lane.named('lane'));
    return source;
  },
  'generator "pages" to call next() or push nil': () =>
    started(
      _((push) => push(null, 1))
        .named('pages')
        .map(String),
    ),
  'generator "later" to call next() or push nil': () =>
    started(_((_push, next) => next(_(() => {}).named('later')))),
  'consume "forgetful" to call next() or push nil': () =>
    started(
      _([1])
        .consume(() => {})
        .named('forgetful')
        .map(String),
    ),
  'consume #0 to push nil': () => started(_([]).consume((_error, _value, _push, next) => next())),
  'consume #4 to call next() or push nil, and fork "slow" holds back its siblings': () => {
    const source = _([1, 2]);
    const [fast, slow] = [source.fork(), source.fork().named('slow')];
    started(slow.consume(() => {}));
    return started(fast);
  },
  'pipe of array "rows" to have its destination drain': () => {
    const rows = _([1, 2]).named('rows');
    rows.pipe(clogged());
    return rows;
  },
  'pipeTo of array to have its destination drain': () => {
    const rows = _([1, 2]);
    void rows.pipeTo(clogged());
    return rows;
  },
  'writable "target" to be consumed: nothing reads it': () => {
    const rows = _([1, 2]);
    rows.pipe(_().named('target'));
    return rows;
  },
  'pipeTo of array "flushing" to have its destination drain': () => {
    const rows = _([1]).named('flushing');
    void rows.pipeTo(new Writable({ objectMode: true, write() {} }));
    return rows;
  },
  'demux "1" to be consumed: nothing reads it, and it holds back its siblings': () =>
    started(
      _(range(9))
        .demux((n) => n % 2)
        .mapAsync(([, values]) => values.toArray()),
    ),
  'tee to have its destination drain': () => started(_([1, 2]).tee(clogged())),
  'through to have its target drain': () =>
    started(_([1, 2]).through(new PassThrough({ objectMode: true, highWaterMark: 1, transform() {} }))),
  'promise "job 1" to settle, while parallel "jobs" has all 2 slots busy': () =>
    started(
      _([1, 2, 3])
        .map((n) => _(never()).named(`job ${n}`))
        .parallel(2)
        .named('jobs'),
    ),
  'wrapCallback to call back, while mergeWithLimit has all 1 slots busy': () =>
    started(
      _([1, 2])
        .map(_.wrapCallback(() => {}))
        .mergeWithLimit(1),
    ),
  'mapAsync(never) to finish a task (2 of 2 slots are busy)': () =>
    started(_([1, 2, 3]).through(_.pipeline(_.mapAsync(never, { concurrency: 2 })))),
  'unfold to finish a step': () => started(_.unfold(0, never)),
  'retry to try again': () => started(_.retry(() => _.fromError(boom), { delay: 1e6 })),
  'ratelimit to let the next value through': () => started(_([1, 2]).ratelimit(1, 1e6)),
  'interval to tick': () => started(_.interval(1e6)),
  'array to be resumed after pause()': () => {
    const source = _([1, 2]);
    source.each(() => source.pause());
    return source;
  },
  'for await of array to ask for the next item': () => {
    const source = _([1, 2]);
    void source[Symbol.asyncIterator]().next();
    return source;
  },
  'read of array to be called again': () => {
    const source = _([1, 2]);
    source.read();
    return source;
  },
  'toNodeStream of array to have its Node stream read': () => {
    const source = _([1, 2]);
    source.toNodeStream();
    return source;
  },
  'writable "inner" to be written to or ended': () => started(_([1]).flatMap(() => _().named('inner'))),
  'writable to be written to or ended; observe "metrics" has a backlog of 2, as an observer holds nothing back':
    () => {
      const input = _();
      input.observe().named('metrics');
      started(input);
      for (const n of [1, 2]) input.write(n);
      return input;
    },
  'generator to call next() or push nil': () =>
    started(_([_('tick', new EventEmitter()), _(() => {})]).merge()),
  'events to emit tick': () => started(_('tick', new EventEmitter())),
  'readable to give data': () => started(_(new Readable({ read() {} }))),
  'iterator to give its next item': () => started(_({ next: never })),
  'observable to emit': () => started(_(new Subject())),
  'highland to give its next item': () => started(_(highland())),
  'nothing: map is over': () => started(_([1]).map(String)),
};

for (const [cause, stall] of Object.entries(stalls)) {
  test(`waiting for ${cause}`, async (t) => {
    const stream = stall();
    await turn();
    t.is(causeOf(stream), `waiting for ${cause}`);
    t.true(stream.explain().endsWith(`\nwaiting for ${cause}`));
    stream.destroy();
  });
}

test('what starts a turn later says so', (t) => {
  const piped = _([1]);
  piped.pipe(clogged());
  const forked = _([1])
    .fork()
    .through(_.pipeline(_.map(String)));
  for (const stream of [piped, started(forked), started(_([1]).through(_()))])
    t.regex(causeOf(stream), /to start, on the next turn$/);
});

test('a stream that is asked from its own callback is at work', (t) => {
  const stream = _([1]).map(String);
  stream.each(() => t.is(causeOf(stream), 'waiting for nothing: map is at work'));
});

test('the graph is whole from any of its streams, with states and backlogs', (t) => {
  const source = _<number>().named('in');
  const [fast, slow] = [source.fork(), source.fork().buffer(2)];
  fast.done(() => {});
  slow.pull(() => {});
  for (const n of range(5)) source.write(n);
  for (const stream of [source, fast, slow]) {
    const { stages } = stream.explain({ format: 'json' });
    const lines = stages.map(
      ({ inputs, name, state, backlog }) =>
        `${inputs.map((id) => stages[id]?.name).join()} > ${name}: ${state} ${backlog}`,
    );
    t.deepEqual(lines.sort(), [
      ' > writable: paused 2',
      'fork > buffer: unread 2',
      'fork > done: flowing 0',
      'writable > fork: flowing 0',
      'writable > fork: paused 0',
    ]);
    t.like(stages[0], { id: 0, label: 'in' });
  }
});

test('a stream is one stage, whatever the engine has put into it', (t) => {
  const stream = _([1])
    .concat(_().named('rest'))
    .on('end', () => {});
  t.deepEqual(
    stream
      .explain({ format: 'json' })
      .stages.map(({ name }) => name)
      .sort(),
    ['array', 'concat', 'writable'],
  );
  stream.each(() => {});
  t.is(
    stream.explain(),
    [
      '#0 writable "rest"  flowing',
      '#1 ↳ concat         flowing',
      '#2 ↳ each           flowing',
      'waiting for writable "rest" to be written to or ended',
    ].join('\n'),
  );
});

test('ended, destroyed and hand-paused streams show as such', (t) => {
  const stateOf = (stream: _.Stream<unknown>) => stream.explain({ format: 'json' }).stages[0]?.state;
  const streams = [started(_([])), _().destroy(), _().pause(), _().keepOpen()];
  t.deepEqual(streams.map(stateOf), ['ended', 'destroyed', 'paused', 'unread']);
});

test('parallel counts what it holds for the sources that wait', (t) => {
  const stream = started(_([_<number>(), _([1, 2, 3])]).parallel(2));
  t.regex(stream.explain(), /parallel +flowing, backlog 3/);
});

test('explaining changes nothing', (t) => {
  const run = (look: (stream: _.Stream<unknown>) => unknown) => {
    const stream: _.Stream<unknown> = _([1, 2])
      .flatMap((n) => _([n]).concat([-n]))
      .tap(() => look(stream));
    look(stream);
    return record(stream);
  };
  t.deepEqual(
    run((stream) => stream.explain()),
    run(() => {}),
  );
});

test('a chain of 20,000 stages fits on the stack', (t) => {
  const stream = started(range(20_000).reduce((chain) => chain.map(String), _<string>()));
  const { stages, cause } = stream.explain({ format: 'json' });
  t.is(stages.length, 20_002);
  t.is(cause, 'waiting for writable to be written to or ended');
});

test('a label stays text in Mermaid, and on one line in text', (t) => {
  const label = 'a"] --> x["<b>`y`</b>\n%%{init}%% fa:fa-car; $$é$$ #1';
  const stream = _([1]).named(label).map(String);
  const lines = stream.explain({ format: 'mermaid' }).split('\n');
  t.deepEqual(lines.slice(2, 4), ['  s1["map<br>unread"]', '  s0 --> s1']);
  const [, text = ''] = /^ {2}s0\["((?:[\p{L}\d ,.-]|#\d+;)+)<br>paused"\]$/u.exec(lines[1] ?? '') ?? [];
  const decoded = text.replace(/#(\d+);/g, (_entity, code: string) => String.fromCodePoint(Number(code)));
  t.is(decoded, `array ${JSON.stringify(label)}`);
  t.is(stream.explain().split('\n').length, 3);
});

test("a label shows in the library's errors", async (t) => {
  const taken = _([1]).named('rows');
  taken.map(String);
  t.throws(() => taken.map(String), { message: /consumed: array "rows"/ });
  const file = _(Readable.from([1, 2, 3]))
    .named('file')
    .on('close', () => {});
  await file.take(1).named('header').toArray();
  await turn();
  await t.throwsAsync(file.toArray(), { message: /\(readable "file"\) was released by take "header"/ });
});

test("a pipeline's label goes to each use of it", (t) => {
  const steps = _.pipeline(_.map(String)).named('clean');
  t.regex(_([1]).through(steps).explain(), /pipeline "clean"/);
});

test('wrong arguments throw at the call', (t) => {
  t.throws(() => _().named(1 as never), { message: 'named: label must be a string, got 1' });
  t.throws(() => _().explain({ format: 'dot' as never }), { message: /^explain: format must be one of/ });
});
