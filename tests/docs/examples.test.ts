// Compiles and runs every example against the build. For those of some files or folders alone:
//   npx ava tests/docs/examples.test.ts -- docs/guide.md source/formats
import test from 'ava';
import { hasRedis, startRedis } from '../support/redis';
import { checkExamples, type Fault, needsRedis } from './check';
import { findExamples } from './examples';

const wanted = process.argv.slice(2);
const files = [...findExamples()].filter(
  ([file]) => wanted.length === 0 || wanted.some((start) => file.startsWith(start)),
);
const examples = files.flatMap(([, some]) => some);
let faults: Fault[];

test.before(async () => {
  const isNeeded = examples.some(needsRedis) && hasRedis('the examples that use Redis');
  const redis = isNeeded ? await startRedis() : undefined;
  try {
    faults = await checkExamples(examples, { redisUrl: redis?.url });
  } finally {
    await redis?.stop();
  }
});

test('there are examples to check', (t) => {
  t.not(examples.length, 0);
  t.deepEqual(
    wanted.filter((start) => !files.some(([file]) => file.startsWith(start))),
    [],
  );
});

for (const [file, { length }] of files) {
  test(`${file}: ${length} ${length === 1 ? 'example does' : 'examples do'} as shown`, (t) => {
    const own = faults.filter((fault) => fault.file === file);
    if (own.length === 0) t.pass();
    else t.fail(own.map(({ line, message }) => `${file}:${line}: ${message}`).join('\n\n'));
  });
}
