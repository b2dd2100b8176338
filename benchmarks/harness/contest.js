// Runs the contenders of a workload, each in a process of its own, and compares them.
const { fork } = require('node:child_process');
const { once } = require('node:events');
const { isDeepStrictEqual } = require('node:util');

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

/** Our own variants and the hand-written limit are shown, but are nobody's rival. */
const isPeer = (contender) => contender !== 'loop' && !contender.startsWith('strath');

/** Contenders take turns, so that a slow spell of the machine falls on all of them. */
async function contest(name, { only, rounds }) {
  const { title, group, targets = {}, contenders } = require(`../workloads/${name}`);
  const runs = new Map(
    Object.keys(contenders)
      .filter((contender) => contender === 'strath' || (only?.includes(contender) ?? true))
      .map((contender) => [contender, []]),
  );
  let expected;
  for (let round = 0; round < rounds; round++) {
    const best = Math.min(
      ...[...runs].flatMap(([contender, [run]]) => (run && isPeer(contender) ? run.time : [])),
    );
    for (const [contender, results] of runs) {
      // A peer that is far behind cannot change a ratio that matters.
      if (isPeer(contender) && !(contender in targets) && results[0]?.time > best * 3) continue;
      const { answer, first, times } = await ask('./measure', { workload: name, contender });
      expected ??= { contender, answer };
      if (answer === undefined || !isDeepStrictEqual(answer, expected.answer)) {
        throw new Error(`${name}: ${JSON.stringify({ contender, answer })}, but ${JSON.stringify(expected)}`);
      }
      results.push({ first, time: median(times) });
    }
  }
  const medians = (key) =>
    Object.fromEntries(
      [...runs].map(([contender, results]) => [contender, median(results.map((run) => run[key]))]),
    );
  const times = medians('time');
  const [fastestPeer] = Object.keys(times)
    .filter(isPeer)
    .sort((a, b) => times[a] - times[b]);
  const ratio = times[fastestPeer] / times.strath;
  return { name, title, group, targets, times, firstTimes: medians('first'), fastestPeer, ratio };
}

module.exports = { ask, contest, median };
