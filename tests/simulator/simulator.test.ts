import test from 'ava';
import { library } from './checkout';
import { aliases, functions, methods } from '../../source/assembly/generated/catalogue';
import * as bullmq from '../../source/bullmq';
import { compilations, withCompiler } from '../support/compiler';
import { TABLES } from './draw';
import { planted } from './planted';
import { hunt } from './planted/hunt';
import { plant, type Planted } from './planted/plant';
import { programs } from './programs';
import { explain, search } from './search';
import { subjects, trials } from './subjects';

/** The public names that make, change and read no stream, or that only another library calls. */
const NOT_SIMULATED = [
  ...['isObject', 'isNil', 'isStream', 'isArray', 'isFunction', 'isString', 'isUndefined'],
  ...['curry', 'ncurry', 'partial', 'flip', 'seq', 'compose', 'extend', 'get', 'set', 'add', 'not', 'log'],
  ...['use', 'configure', 'streamifyAll', 'explain', 'monitor', 'stats', 'isPaused', 'setEncoding'],
];

/** These need a real process, thread, disk or server. */
const NOT_VIRTUAL = ['exec', 'mapThreads', 'sortOnDisk', 'resumable', 'distribute', 'serve'];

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
  const [seed, count] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 2500)];
  const { failures } = await search({ library, subject: programs, seed, count });
  t.deepEqual(failures.map(explain), []);
});

for (const subject of trials) {
  test.serial(`random trials of ${subject.name} do what their model says`, async (t) => {
    const [seed, count] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 150)];
    const { failures } = await search({ library, subject, seed, count });
    t.deepEqual(failures.map(explain), []);
  });
}

test.serial('the compiled run has compiled code, even in a process that has not been busy', async (t) => {
  const before = compilations.count;
  await withCompiler({ compile: undefined }, () =>
    search({ library, subject: programs, seed: 1e9, count: 40 }),
  );
  t.true(compilations.count > before);
});

// `npm run simulate:faults` plants the whole list.
for (const subject of subjects) {
  test.serial(`a planted fault is caught in ${subject.name}, and replays from its seed`, async (t) => {
    const fault = planted.find(({ caughtBy: [name] }) => name === subject.name) as Planted;
    const failure = await hunt(fault, library, library);
    const { undo } = plant(fault, library);
    const replayed = await search({ library, subject, seed: failure.seed, count: 1 }).finally(undo);
    t.deepEqual(replayed.failures, [failure]);
  });
}

test.serial('a fault that cannot be planted is an error', async (t) => {
  const [fault] = planted as [Planted];
  const huntWith = (name: string) =>
    hunt({ ...fault, flaws: { [name]() {}, ...fault.flaws } }, library, library);
  await t.throwsAsync(huntWith('gone'), { message: 'the library has no gone' });
  await t.throwsAsync(huntWith('_.log'), { message: 'it was not planted, as nothing called _.log' });
});
