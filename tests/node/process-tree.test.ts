// What becomes of a child of `exec`, and of the processes that it starts.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import test, { type ExecutionContext } from 'ava';
import { exec, type ExecError, type ExecOptions } from '../../source/node';
import { listFromPs, listProcesses } from '../../source/node/processes';
import { _, itemsOf } from '../support';
import { testWith } from '../support/programs';
import { scratchFile, startNode, until } from './support';

const isRunning = (pid: number) => listProcesses().some((running) => running.pid === pid);
const pidsIn = (text: unknown) => String(text).trim().split(' ').map(Number);
const shell = (script: string, options?: ExecOptions) =>
  _<string>([]).through(exec('sh', ['-c', script], options));

/** Each script prints the pids that must go. */
const SCRIPTS = {
  'the child': 'echo $$; exec sleep 600',
  'a child that ignores SIGTERM': "trap '' TERM; echo $$; exec sleep 600",
  "the child's children": 'sleep 600 & first=$!; sleep 600 & echo $$ $first $!; wait',
  'a grandchild that ignores SIGTERM and outlives its parent': `sh -c "trap '' TERM; echo \\$\\$; exec sleep 600" & wait`,
};

for (const [whom, script] of Object.entries(SCRIPTS)) {
  test(`cancelling ends ${whom}`, async (t) => {
    // With an environment of its own, a family is known only by parentage.
    for (const env of [undefined, { PATH: process.env.PATH }]) {
      const pids = pidsIn(await shell(script, { killTimeout: 20, env }).take(1).toPromise());
      t.true(pids.every((pid) => pid > 0));
      await until(() => !pids.some(isRunning));
    }
  });
}

testWith('/proc', existsSync('/proc/self'))('cancelling ends an orphan, and no other family', async (t) => {
  const [mine, other] = [1, 2].map(() => shell('(sleep 600 & echo $!); sleep 600')[Symbol.asyncIterator]());
  const [orphan, spared] = [Number((await mine?.next())?.value), Number((await other?.next())?.value)];
  await mine?.return?.();
  await until(() => !isRunning(orphan));
  t.true(isRunning(spared));
  await other?.return?.();
  await until(() => !isRunning(spared));
});

test('a loop that is left settles once the family has gone', async (t) => {
  let pids: number[] = [];
  for await (const chunk of shell("trap '' TERM; sleep 600 & echo $$ $!; wait", { killTimeout: 50 })) {
    pids = pidsIn(chunk);
    break;
  }
  t.deepEqual(pids.map(isRunning), [false, false]);
});

test('a cancelled child may clean up first', async (t) => {
  const note = scratchFile('cleaned', '');
  const script = `trap 'sleep 0.1 && echo done > ${note}; exit' TERM; echo ready; sleep 600 & wait`;
  await shell(script, { killTimeout: 60_000 }).take(1).done();
  await until(() => readFileSync(note, 'utf8') === 'done\n');
  t.pass();
});

test('a background program that holds only stderr neither delays the end nor is ended', async (t) => {
  for (const code of [0, 3]) {
    const [output, error] = await itemsOf(
      shell(`sleep 600 >/dev/null & echo $!; echo why >&2; exit ${code}`),
    );
    t.is((error as ExecError | undefined)?.stderr, code === 0 ? undefined : 'why\n');
    t.true(isRunning(Number(output)));
    process.kill(Number(output));
  }
});

/** Starts a program, in a process group of its own as a terminal would, that runs `script` through `exec`. */
async function startProgram(t: ExecutionContext, script: string, onOutput: string, prelude = '') {
  const program = `${prelude};
    const step = require('strath/node').exec('sh', ['-c', process.argv[1]], { killTimeout: 200 });
    const stream = require('strath')([]).through(step);
    stream.errors(() => {}).each((chunk) => { process.stdout.write(chunk); ${onOutput} });`;
  const started = startNode(t, ['-e', program, script], { detached: true });
  await until(() => started.output.some((line) => /^\d/.test(line)));
  return { ...started, pids: pidsIn(started.output.find((line) => /^\d/.test(line))) };
}

const STUBBORN = "trap '' TERM; sleep 600 & echo $$ $!; wait";

const ENDINGS: [how: string, code: string, status: [number | null, string | null]][] = [
  ['exits', 'process.exit(4)', [4, null]],
  ['exits just after cancelling', 'stream.destroy(); process.exit()', [0, null]],
  ['throws', "setImmediate(() => { throw new Error('on purpose'); })", [1, null]],
  ['is sent SIGTERM', "process.kill(process.pid, 'SIGTERM')", [null, 'SIGTERM']],
  ['alone is sent SIGINT', "process.kill(process.pid, 'SIGINT')", [null, 'SIGINT']],
];

for (const [how, code, status] of ENDINGS) {
  test.serial(`a program that ${how} leaves no process behind, and ends as it would have`, async (t) => {
    const { pids, exited } = await startProgram(t, STUBBORN, code);
    t.deepEqual(await exited, status);
    await until(() => !pids.some(isRunning));
  });
}

test.serial('Ctrl-C reaches the child', async (t) => {
  const note = scratchFile('interrupted', '');
  const script = `trap '' TERM; trap 'echo INT > ${note}; exit' INT; sleep 600 & echo $$ $!; wait`;
  const { child, pids, exited } = await startProgram(t, script, '');
  process.kill(-(child.pid as number), 'SIGINT');
  t.deepEqual(await exited, [null, 'SIGINT']);
  t.is(readFileSync(note, 'utf8'), 'INT\n');
  await until(() => !pids.some(isRunning));
});

test.serial('a program that handles a signal keeps its child, until a second one', async (t) => {
  const prelude = "process.once('SIGTERM', () => setTimeout(console.log, 50, 'handled'))";
  const { child, output, pids, exited } = await startProgram(t, STUBBORN, '', prelude);
  child.kill();
  await until(() => output.includes('handled'));
  t.true(pids.every(isRunning));
  child.kill();
  t.deepEqual(await exited, [null, 'SIGTERM']);
  await until(() => !pids.some(isRunning));
});

test.serial('no listener stays once the child has gone', async (t) => {
  const counts = () => ['exit', 'SIGINT', 'SIGTERM', 'SIGHUP'].map((event) => process.listenerCount(event));
  const before = counts();
  await shell('true').done();
  t.deepEqual(counts(), before);
});

testWith('ps')('ps lists processes where there is no /proc', async (t) => {
  const child = spawn('sleep', ['600']);
  const find = () => listFromPs().find(({ pid }) => pid === child.pid);
  t.like(find(), { parent: process.pid, started: find()?.started });
  child.kill();
  await once(child, 'exit');
  t.is(find(), undefined);
});
