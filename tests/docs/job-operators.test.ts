// The manual's lists of operators come from declared records. This holds them to what a job then does.
import test from 'ava';
import { conductOfOperators } from '../../scripts/generate/job-operators';
import { resumable } from '../../source/node';
import { memoryStore } from '../resumable/support';
import { _ } from '../support';

const operators = conductOfOperators().filter(({ use }) => use.isReal !== true);
const ONE_TO_SIX = [1, 2, 3, 4, 5, 6];

test('a checkpoint restarts its steps for just the operators that the manual lists', async (t) => {
  for (const { name, use, checkpoint } of operators) {
    let runs = 0;
    await _(use.input ?? ONE_TO_SIX)
      .checkpoint(
        (source) => (runs++, use.build(source)),
        () => {},
        { every: 1, restart: true },
      )
      .done();
    t.is(runs > 1, checkpoint === 'restarts', name);
  }
});

test('resumable refuses just the operators that the manual lists', async (t) => {
  for (const { name, use, resumable: conduct } of operators) {
    const source = () => use.input ?? ONE_TO_SIX;
    const code = await resumable({ store: memoryStore(), every: 1, source, steps: use.build.bind(use) })
      .done()
      .catch((error: unknown) => (error as _.StrathError).code);
    t.is(code, conduct === 'refused' ? 'STRATH_NOT_RESUMABLE' : undefined, name);
  }
});
