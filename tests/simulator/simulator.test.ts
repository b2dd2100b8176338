import test from 'ava';
import { aliases, functions, methods } from '../../source/assembly/generated/catalogue';
import * as bullmq from '../../source/bullmq';
import { compilations, withCompiler } from '../support/compiler';
import { TABLES } from './draw';
import { type Library, loadLibrary } from './library';
import { explain, search } from './search';
import type { Numbers } from './world';

/** The public names that make, change and read no stream, or that only another library calls. */
const NOT_SIMULATED = [
  ...['isObject', 'isNil', 'isStream', 'isArray', 'isFunction', 'isString', 'isUndefined'],
  ...['curry', 'ncurry', 'partial', 'flip', 'seq', 'compose', 'extend', 'get', 'set', 'add', 'not', 'log'],
  ...['use', 'streamifyAll', 'explain', 'isPaused', 'setEncoding'],
];

/** These need a real process, thread, disk or server. */
const NOT_VIRTUAL = ['exec', 'mapThreads', 'sortOnDisk', 'distribute', 'serve'];

const library = loadLibrary();

test('every source, operator and consumer is in the simulator', (t) => {
  const parts = Object.values(TABLES).flatMap((table) => Object.keys(table));
  const tried = parts.flatMap((part) => part.split(' and ').map((phrase) => /^\w*/.exec(phrase)?.[0] ?? ''));
  const known = new Set([...NOT_SIMULATED, ...NOT_VIRTUAL, ...tried.map((name) => aliases[name] ?? name)]);
  const names = Object.keys({ ...methods, ...functions, ...library.formats, ...library.node, ...bullmq });
  t.deepEqual(
    names.filter((name) => !known.has(name)),
    [],
    'add each to a table in tests/simulator/parts/',
  );
});

test.serial('random programs with faults break no rule', async (t) => {
  const [seed, count] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 3000)];
  const { failures } = await search({ library, seed, count });
  t.deepEqual(failures.map(explain), []);
});

test.serial('the compiled run has compiled code, even in a process that has not been busy', async (t) => {
  const before = compilations.count;
  await withCompiler({ compile: undefined }, () => search({ library, seed: 1e9, count: 40 }));
  t.true(compilations.count > before);
});

type Method = (this: Numbers, ...parameters: never[]) => unknown;

/** The library, with one method replaced. */
const withFlaw = (flaw: Record<string, Method>): Library => ({
  ...library,
  _: library._.use(flaw),
});

const usual = Object.getPrototypeOf(library._([])) as Numbers;

/** For each group of checks, a flaw that it must find. */
const flaws: Record<string, Record<string, Method>> = {
  'a rejection was not handled': {
    abortOn: function (signal: AbortSignal) {
      void Promise.reject(new Error('lost'));
      return usual.abortOn.call(this, signal);
    },
  },
  'a resource was left open': {
    onDestroy: function () {
      return this;
    },
  },
  'a result came up short without an error': {
    abortOn: function (signal: AbortSignal) {
      return this.takeUntil(signal);
    },
  },
  'the program did something else when watched': {
    explain: function () {
      this.destroy(new Error('looked at'));
    },
  },
};

for (const [rule, flaw] of Object.entries(flaws)) {
  test.serial(`in a flawed library it finds that ${rule}, and replays that from its seed`, async (t) => {
    const flawed = withFlaw(flaw);
    const { failures } = await search({ library: flawed, seed: 1, count: 100 });
    const found = failures.filter((failure) => failure.rule === rule);
    t.is(found.length, 1);
    const replayed = await search({ library: flawed, seed: found[0]?.seed ?? 0, count: 1 });
    t.deepEqual(replayed.failures, found);
  });
}
