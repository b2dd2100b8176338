// Runs the contenders of a workload, each in a process of its own, and compares them.
const { fork } = require('node:child_process');
const { once } = require('node:events');
const { isDeepStrictEqual } = require('node:util');

const QUICK_PEERS = 2;
/** A single run is a noisy figure, so a round of the kind `once` is the median of so many processes. */
const FRESH_PROCESSES = 5;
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

/** Starts a contender's process. It pauses at the end of each of its turns, and its result is returned. */
async function* turnsOf(question) {
  const child = fork(require.resolve('./measure'), [JSON.stringify(question)], { execArgv: ['--expose-gc'] });
  const closed = once(child, 'close');
  for (;;) {
    const [message] = await Promise.race([once(child, 'message'), closed]);
    if (typeof message !== 'object' || message === null)
      throw new Error(`${JSON.stringify(question)} failed with exit code ${message}`);
    if (!message.isWaiting) return await closed.then(() => message);
    yield;
    child.send('go');
  }
}

/** Only one process works at a time, and briefly, so that a slow spell of the machine falls on all of them. */
async function measureInTurns(questions) {
  const running = new Map(questions.map((question) => [question.contender, turnsOf(question)]));
  const results = new Map();
  try {
    while (running.size > 0) {
      for (const [contender, turns] of running) {
        const { done, value } = await turns.next();
        if (!done) continue;
        running.delete(contender);
        results.set(contender, value);
      }
    }
  } finally {
    // After a failure the others still run to their ends, where they remove their files and servers.
    for (const turns of running.values()) while (!(await turns.next()).done);
  }
  return results;
}

/** Our own variants and the hand-written limit are shown, but are nobody's rival. */
const isPeer = (contender) => contender !== 'loop' && !contender.startsWith('strath');

/** A workload lists its peers strongest first. */
function chosenOf({ contenders, targets = {} }, { only, isQuick }) {
  const names = Object.keys(contenders);
  const quick = [...names.filter(isPeer).slice(0, QUICK_PEERS), ...('loop' in targets ? ['loop'] : [])];
  const wanted = only ?? (isQuick ? quick : names);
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
  const question = { workload, contender: 'strath', clock, scales };
  const { factors, heaps } = await ask('./measure', question, ['--expose-gc']);
  return { factor: median(factors), heaps };
}

/** Gives each contender's first and usual time, once their answers are seen to agree. */
async function roundOf(questions, processes) {
  const samples = [];
  while (samples.length < processes) samples.push(await measureInTurns(questions));
  const expected = samples[0].get('strath').answer;
  return questions.map(({ workload, contender }) => {
    const results = samples.map((sample) => sample.get(contender));
    const wrong = results.find(({ answer }) => answer === undefined || !isDeepStrictEqual(answer, expected));
    if (wrong !== undefined) {
      const [given, wanted] = [wrong.answer, expected].map((answer) => JSON.stringify(answer));
      throw new Error(`${workload}: ${contender} gave ${given}, but strath gave ${wanted}`);
    }
    const first = median(results.map((result) => result.first));
    return { contender, first, time: median(results.flatMap(({ times }) => times)) };
  });
}

async function contest(name, options) {
  const workload = require(`../workloads/${name}`);
  const { title, kind, targets = {} } = workload;
  // These work in other threads or processes, so only the time that passes says how fast they are.
  const isScaling = kind === 'scaling';
  const clock = isScaling ? 'wall' : options.clock;
  const runs = new Map(chosenOf(workload, options).map((contender) => [contender, []]));
  for (let round = 0; round < options.rounds; round++) {
    const bestOf = (key) =>
      Math.min(...[...runs].flatMap(([contender, [run]]) => (run && isPeer(contender) ? run[key] : [])));
    // A peer that is far behind cannot change a ratio that matters.
    const isFarBehind = ([run]) => ['time', 'first'].every((key) => run?.[key] > bestOf(key) * 2);
    const questions = [...runs]
      .filter(([contender, results]) => !isPeer(contender) || contender in targets || !isFarBehind(results))
      .map(([contender]) => ({ workload: name, contender, clock }));
    for (const result of await roundOf(questions, kind === 'once' ? FRESH_PROCESSES : 1))
      runs.get(result.contender).push(result);
  }
  // A shared machine has spells at half speed, and those only ever add time.
  const [times, firstTimes] = ['time', 'first'].map((key) =>
    Object.fromEntries(
      [...runs].map(([contender, results]) => [contender, Math.min(...results.map((run) => run[key]))]),
    ),
  );
  const [fastestPeer, ratio] = compare(times);
  const [fastestFirstPeer, firstRatio] = compare(firstTimes);
  const growth =
    options.hasGrowth && !isScaling && kind !== 'once'
      ? await growthOf(name, times.strath, clock)
      : undefined;
  return {
    name,
    title,
    kind,
    isScaling,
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
