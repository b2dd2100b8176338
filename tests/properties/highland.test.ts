import test from 'ava';
import fc from 'fast-check';
import { _ } from '../support';
import { highland, type Library } from '../support/highland';
import { seeded } from '../support/properties';
import { combiners, operators } from './operators';
import { type Program, programs, run, type Vocabulary } from './programs';
import { readers } from './readers';
import { sources } from './sources';
import { traceOf } from './world';

// Each group that a suite leaves out is a deliberate difference, which differences.test.ts pins.

/** Highland takes the next item before a late `next()`, and then loses a value or throws. */
const STEPPING_LATE = ['consumeSlowly', 'consumeLater'];
/** Highland's pipe drops the errors that follow a redirect. */
const PIPING = ['throughStream', 'pipeline'];
/** Highland repeats the last value of a `debounce`, and its `ratelimit` delays what is under the limit. */
const REPAIRED_TIMING = ['debounce', 'ratelimit'];
/** A batch's timer can tie with the source's, and then the order in which they were set decides. */
const RACING = ['batchWithTimeOrCount', 'throttle'];
/** In Highland, a fork that finishes early stalls the others for ever. */
const FINISHING_EARLY = [
  ...['find', 'take', 'slice', 'head', 'stopOnError', 'consumeUntil', 'reduceThrowing', 'scanThrowing'],
  ...['eachUnhandled', 'toArrayListening', 'toCallback', 'headThenRest'],
];
/** Highland builds these on redirects, past which an observer sees nothing. */
const REDIRECTING = ['redirect', 'append', 'flatten', 'sortBy', 'scan', 'scan1', 'reduce1'];
/** These ask for items at other moments: a stalled `parallel` and a spent `zip` read less here. */
const CONCURRENT = ['zip', 'zipAll', 'merge', 'mergeMapped', 'mergeWithLimit', 'parallel'];

function everythingBut(...groups: string[][]) {
  const left = new Set(['destroying', STEPPING_LATE, PIPING, REPAIRED_TIMING, ...groups].flat());
  const namesIn = (table: object) => Object.keys(table).filter((name) => !left.has(name));
  return {
    sources: namesIn(sources),
    operators: namesIn(operators),
    combiners: namesIn(combiners),
    readers: namesIn(readers),
  };
}

const READERS_CALL =
  /^(each|done|toArray|toCallback|seen|reader|pull|data|end|write|head|rest|error|threw)\d/;
const whole = (trace: string[]) => trace;
const timedResults = (trace: string[]) => trace.filter((line) => READERS_CALL.test(line));
const results = (trace: string[]) => timedResults(trace).map((line) => line.replace(/ at .*/, ''));

const plain = { ...everythingBut(), combiners: [] };
const branching = { ...everythingBut(FINISHING_EARLY, REDIRECTING, RACING), combiners: [] };
const suites: Record<string, [Vocabulary, compared: (trace: string[]) => string[]]> = {
  'chains make the same calls in the same order': [plain, whole],
  'streams in sequence make the same calls in the same order': [everythingBut(CONCURRENT, RACING), whole],
  'forks make the same calls in the same order': [{ ...branching, branches: ['fork'] }, whole],
  'observers make the same calls in the same order': [{ ...branching, branches: ['observe', 'fork'] }, whole],
  // Highland goes on running the source of a destroyed stream.
  'a destroyed chain gives the same results at the same times': [
    { ...plain, readers: ['destroying'] },
    timedResults,
  ],
  'merge and zip give the same results at the same times': [
    {
      ...everythingBut(RACING),
      operators: ['map', 'filter', 'take'],
      combiners: ['merge', 'zip'],
      readers: ['each'],
      hasErrors: false,
    },
    timedResults,
  ],
  'synchronous streams give the same results however they are joined': [
    { ...everythingBut(RACING, ['thenable']), readers: ['each', 'toArray'], hasDelays: false },
    results,
  ],
  'concurrent streams give the same results': [
    { ...everythingBut(), operators: ['map', 'filter', 'take'], combiners: CONCURRENT, readers: ['each'] },
    results,
  ],
  'through-streams give the same results': [
    {
      ...everythingBut(['redirect']),
      operators: ['mapThrowing', 'take', ...PIPING],
      combiners: [],
      readers: ['each', 'consume', 'pull'],
    },
    results,
  ],
  'operators that step late give the same results': [
    { ...plain, operators: ['mapThrowing', 'filter', 'take', ...STEPPING_LATE], readers: ['each'] },
    results,
  ],
};

const settings = seeded(400);

const traceWith = (library: Library, program: Program) => traceOf(library, (world) => run(world, program));

/** There is no behaviour to keep where Highland throws an error of its own, or its `mergeWithLimit` hangs. */
function worksInHighland(program: Program, trace: string[]) {
  const has = (pattern: RegExp) => trace.some((line) => pattern.test(line));
  const hangs = JSON.stringify(program).includes('mergeWithLimit') && !has(/^(done|toArray)/);
  return !hangs && !has(/^threw1\(!(Cannot|This stream)/);
}

for (const [title, [vocabulary, compared]] of Object.entries(suites)) {
  test.serial(title, (t) => {
    const property = fc.property(programs(vocabulary), (program) => {
      const expected = traceWith(highland, program);
      fc.pre(worksInHighland(program, expected));
      return String(compared(traceWith(_, program))) === String(compared(expected));
    });
    const { counterexample, failed } = fc.check(property, settings);
    for (const program of counterexample ?? [])
      t.deepEqual(traceWith(_, program), traceWith(highland, program), JSON.stringify(program));
    t.false(failed);
  });
}

test.serial('the comparison notices a library that reads one item ahead', (t) => {
  const sample = fc.sample(
    programs({ sources: ['generator'], operators: ['map'], readers: ['each'] }),
    settings,
  );
  const differsWithBatchesOf = (size: number) => {
    const library = Object.assign((source: never) => _<number>(source).batch(size).sequence(), _);
    return sample.some(
      (program) => String(traceWith(library, program)) !== String(traceWith(highland, program)),
    );
  };
  t.false(differsWithBatchesOf(1));
  t.true(differsWithBatchesOf(2));
});
