import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import test from 'ava';
import { scratchFile } from '../node/support';

let count = 0;

/** Runs a program on the built package, whose first line is line 2, and gives its stderr. */
async function complaintsOf(program: string, NODE_DEBUG = 'strath') {
  const root = JSON.stringify(path.join(__dirname, '../..'));
  const file = scratchFile(`program-${count++}.cjs`, `const _ = require(${root});\n${program}`);
  const { stderr } = await promisify(execFile)(process.execPath, [file], {
    env: { ...process.env, NODE_DEBUG },
  });
  return stderr.replaceAll(file, 'program');
}

const STUCK = "_(() => {}).named('pages')\n.each(() => {});";

test('a process that exits with an unfinished pipeline explains it, and says where it was made', async (t) => {
  t.deepEqual((await complaintsOf(STUCK)).trimEnd().split('\n'), [
    'STRATH: the process is exiting with an unfinished pipeline',
    '#0 generator "pages"  flowing  at program:2:1',
    '#1 ↳ each             flowing  at program:3:2',
    'waiting for generator "pages" to call next() or push nil',
  ]);
});

test('NODE_DEBUG is read as Node reads it', async (t) => {
  const settings = ['', 'other', 'strathy', 'other,STRATH', 'stra*'];
  const complaints = await Promise.all(settings.map((setting) => complaintsOf(STUCK, setting)));
  t.deepEqual(complaints.map(Boolean), [false, false, false, true, true]);
});

test('each pipeline is explained once, also among thousands that have finished', async (t) => {
  const complaints = await complaintsOf(`
    const source = _([1]);
    source.fork().named('idle');
    source.fork().done(() => {});
    for (let n = 0; n < 3000; n++) _([n]).map(String).done(() => {});
    _([1]).map(String).named('forgotten');`);
  t.deepEqual(complaints.match(/^waiting for \w+ "\w+"/gm), [
    'waiting for fork "idle"',
    'waiting for map "forgotten"',
  ]);
});

test('what has finished, early or not, draws no complaint', async (t) => {
  const complaints = await complaintsOf(`
    const steps = _.pipeline(_.map(String));
    _([1, 2]).through(steps).take(1).toArray();
    _([_([1, 2]), _([3])]).sequence().head().toArray();
    _([1, 2]).concat([3]).head().toArray();
    _([1]).otherwise(_([2])).toArray();
    _([1, 2]).zip([1]).toArray();
    _([1]).take(0).toArray();
    _([1]).map(String).destroy();
    _(function* () { for (;;) yield 1; }).keepOpen().head().toArray();
    const source = _([1, 2, 3]);
    for (const fork of [source.fork().take(1), source.fork().take(2)]) fork.toArray();
    (async () => { for await (const n of _([1, 2]).map(String)) break; })();`);
  t.is(complaints, '');
});
