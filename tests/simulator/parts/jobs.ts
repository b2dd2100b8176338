// The operators of long jobs: those that save progress, and those that set failures aside.
import type { _ } from '../../support';
import { inAnyOrder, same } from '../model';
import type { Part } from '../part';
import type { Numbers } from '../world';
import type { Operator } from '.';
import { nodeWritable, webWritable } from './foreign';
import { EARLY, isOdd } from './synchronous';

type Row = [index: number, value: number];
type Rows = _.Stream<Row>;

const echo = (p: Part) => p.task((row: Row) => row);

/** Puts a checkpoint around `steps`, and checks each save against the rows that have come out of them. */
function saving(steps: (rows: Rows, p: Part) => Rows): Operator['build'] {
  return (s, p) => {
    const done = new Set<number>();
    let [saved, isSaving] = [-1, false];
    async function save([index]: Row) {
      const isDone = Array.from({ length: index + 1 }).every((_unused, earlier) => done.has(earlier));
      p.world.expect(isDone, 'a value was saved before it was done', p.step.name);
      p.world.expect(index > saved && !isSaving, 'saves overlapped, or came out of order', p.step.name);
      [saved, isSaving] = [index, true];
      const fails = p.failsNow();
      await p.pause();
      isSaving = false;
      if (fails) throw p.fault();
    }
    const noted = (rows: Rows) => steps(rows, p).tap(([index]) => done.add(index));
    return s
      .withIndex()
      .checkpoint(noted, save, { every: p.n + 1, interval: 3 })
      .map(([, value]) => value);
  };
}

function inTwoBranches(rows: Rows, p: Part): Rows {
  const [odd, even] = rows.partition(([, value]) => isOdd(value));
  return p._([odd.mapAsync(echo(p)), even]).merge();
}

const checkpoints: Record<string, Operator> = {
  checkpoint: { build: saving((rows, p) => rows.mapAsync(echo(p), { concurrency: 3 })), model: same },
  'checkpoint, unordered': {
    build: saving((rows, p) => rows.mapAsync(echo(p), { concurrency: 3, ordered: false })),
    model: inAnyOrder(),
  },
  'checkpoint around a batch': { build: saving((rows) => rows.batch(3).sequence()), model: same },
  'checkpoint around mapBatches': {
    build: saving((rows, p) =>
      rows.mapBatches(
        p.task(() => {}),
        { size: 3, concurrency: 2 },
      ),
    ),
    model: same,
  },
  'checkpoint around inner streams': {
    build: saving((rows, p) => rows.flatMap((row) => p._.of(row).mapAsync(echo(p)))),
    model: same,
  },
  'checkpoint around branches': {
    build: saving(inTwoBranches),
    model: inAnyOrder(),
    traits: ['joins', 'splits'],
  },
  'checkpoint that runs its steps afresh': {
    build: saving((rows) => rows.collect().sequence()),
    model: same,
  },
};

/** Values may fail just before the `deadLetter`, as well as further up. */
const risky = (s: Numbers, p: Part) => s.tap((value) => (value === p.n ? raise(p) : undefined));

function raise(p: Part): never {
  throw p.fault();
}

/** The error is taken out of the stream whether or not the target ever gets it. */
const settingAside = (s: Numbers, p: Part) =>
  risky(s, p).errors<number>((error, push) => (p.excuse(), push(error)));

const deadLetters: Record<string, Operator> = {
  deadLetter: {
    build: (s, p) =>
      risky(s, p).deadLetter(({ error }) => {
        p.swallow(error);
        return p.step.pace === 'at once' ? p.callback(() => {})() : p.pause().then(p.callback(() => {}));
      }),
    model: same,
  },
  'deadLetter with a limit': {
    build: (s, p) => risky(s, p).deadLetter(({ error }) => (p.swallow(error), p.pause()), { max: p.n % 2 }),
    model: same,
    traits: EARLY,
  },
  'deadLetter that stops at an outage, new with expand': {
    build: (s, p) =>
      risky(s, p).deadLetter(({ error }) => (p.swallow(error), p.pause()), {
        when: ({ stage }) => stage === 'tap',
        maxInARow: p.n % 2,
      }),
    model: same,
    traits: EARLY,
  },
  'deadLetter to a Node stream': {
    build: (s, p) =>
      settingAside(s, p).deadLetter(nodeWritable<_.Failure>(p, ({ error }) => p.swallow(error))),
    model: same,
  },
  'deadLetter to a web stream': {
    build: (s, p) =>
      settingAside(s, p).deadLetter(webWritable<_.Failure>(p, ({ error }) => p.swallow(error))),
    model: same,
  },
};

export const jobs: Record<string, Operator> = { ...checkpoints, ...deadLetters };
