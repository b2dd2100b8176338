// Runs the contenders of a workload, each in a process of its own, and compares them.
const { fork } = require('node:child_process');
const { once } = require('node:events');
const { isDeepStrictEqual } = require('node:util');

const QUICK_PEERS = 2;
/** A workload of more milliseconds than this is compared with a tenth of its input, not with ten times it. */
const LONG_RUN = 10;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs a script of this folder in a new process, and gives the one message that it sends. */
async function ask(script, question, execArgv = []) {
  const child = fork(require.resolve(script), [JSON.stringify(question)], { execArgv });
  let answer;
  child.on('message', (message) => (answer = message));
  const [code] = await once(child, 'close');
  if (answer === undefined) throw new Error(`${JSON.stringify(question)} failed with exit code ${code}`);
  return answer;
}

const measure = (question) => ask('./measure', question, ['--expose-gc']);

/** Our own variants and the hand-written limit are shown, but are nobody's rival. */
const isPeer = (contender) => contender !== 'loop' && !contender.startsWith('strath');

/** A workload lists its peers strongest first. */
function chosenOf(contenders, { only, isQuick }) {
  const names = Object.keys(contenders);
  const wanted = only ?? (isQuick ? names.filter(isPeer).slice(0, QUICK_PEERS) : names);
  return names.filter((name) => name === 'strath' || wanted.includes(name));
}

/** The fastest peer by these times, and Strath's speed as a multiple of that peer's. */
function compare(times) {
  const [peer] = Object.keys(times)
    .filter(isPeer)
    .sort((a, b) => times[a] - times[b]);
  return [peer, times[peer] / times.strath];
}

/** How Strath's time and heap change when the input is ten times as large. */
async function growthOf(workload, time, clock) {
  const scales = time > LONG_RUN ? [0.1, 1] : [1, 10];
  const { factors, heaps } = await measure({ workload, contender: 'strath', clock, scales });
  return { factor: median(factors), heaps };
}

/** Contenders take turns, so that a slow spell of the machine falls on all of them. */
async function contest(name, options) {
  const { title, group, targets = {}, contenders } = require(`../workloads/${name}`);
  // These work in other threads or processes, so only the time that passes says how fast they are.
  const isScaling = group === 'scaling';
  const clock = isScaling ? 'wall' : options.clock;
  const runs = new Map(chosenOf(contenders, options).map((contender) => [contender, []]));
  let expected;
  for (let round = 0; round < options.rounds; round++) {
    const bestOf = (key) =>
      Math.min(...[...runs].flatMap(([contender, [run]]) => (run && isPeer(contender) ? run[key] : [])));
    // A peer that is far behind cannot change a ratio that matters.
    const isFarBehind = ([run]) => ['time', 'first'].every((key) => run?.[key] > bestOf(key) * 2);
    for (const [contender, results] of runs) {
      if (isPeer(contender) && !(contender in targets) && isFarBehind(results)) continue;
      const { answer, first, times } = await measure({ workload: name, contender, clock });
      expected ??= { contender, answer };
      if (answer === undefined || !isDeepStrictEqual(answer, expected.answer)) {
        throw new Error(`${name}: ${JSON.stringify({ contender, answer })}, but ${JSON.stringify(expected)}`);
      }
      results.push({ first, time: median(times) });
    }
  }
  // A shared machine has spells at half speed, and those only ever add time.
  const [times, firstTimes] = ['time', 'first'].map((key) =>
    Object.fromEntries(
      [...runs].map(([contender, results]) => [contender, Math.min(...results.map((run) => run[key]))]),
    ),
  );
  const [fastestPeer, ratio] = compare(times);
  const [fastestFirstPeer, firstRatio] = compare(firstTimes);
  const growth = options.hasGrowth && !isScaling ? await growthOf(name, times.strath, clock) : undefined;
  return {
    name,
    title,
    isScaling,
    targets,
    times,
    firstTimes,
    fastestPeer,
    ratio,
    fastestFirstPeer,
    firstRatio,
    growth,
  };
}

module.exports = { ask, contest, median };
