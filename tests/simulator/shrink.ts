// Lists the programs that are one change simpler than a given one, the boldest changes first.
import type { Branch, Chain, Ending, Program, Step } from './program';

const PLAIN = { n: 0, pace: 'at once', moment: 0, failsAt: undefined, cleanUp: 'quick' } as const;

/** Each list that has one element in a simpler form. */
function* withOneSimpler<T>(list: T[], simplify: (element: T) => Iterable<T>): Generator<T[]> {
  for (const [index, element] of list.entries())
    for (const simpler of simplify(element)) yield list.with(index, simpler);
}

/** `plainest` is the name of the simplest part in the step's table. */
function* simplerStep(step: Step, plainest = step.name): Generator<Step> {
  if (step.name !== plainest) yield { ...step, name: plainest };
  for (const [setting, plain] of Object.entries(PLAIN))
    if (step[setting as keyof Step] !== plain) yield { ...step, [setting]: plain };
  for (const setting of ['n', 'moment', 'failsAt'] as const)
    if (step[setting]) yield { ...step, [setting]: step[setting] - 1 };
  if (step.inner) for (const inner of simplerChain(step.inner)) yield { ...step, inner };
}

function* simplerSteps(steps: Step[]): Generator<Step[]> {
  for (const index of steps.keys()) yield steps.toSpliced(index, 1);
  yield* withOneSimpler(steps, simplerStep);
}

function* simplerChain(chain: Chain): Generator<Chain> {
  const { values } = chain;
  for (const { inner } of chain.steps) if (inner) yield inner;
  for (const steps of simplerSteps(chain.steps)) yield { ...chain, steps };
  for (const source of simplerStep(chain.source, 'array')) yield { ...chain, source };
  if (values.length > 8) yield { ...chain, values: values.slice(0, Math.floor(values.length * 0.75)) };
  else for (const index of values.keys()) yield { ...chain, values: values.toSpliced(index, 1) };
}

function* simplerBranch(branch: Branch): Generator<Branch> {
  for (const steps of simplerSteps(branch.steps)) yield { ...branch, steps };
  for (const ending of simplerEnding(branch.ending)) yield { ...branch, ending };
}

function* simplerEnding({ step, branches }: Ending): Generator<Ending> {
  if (branches === undefined) {
    for (const simpler of simplerStep(step, 'toArray')) yield { step: simpler };
    return;
  }
  for (const { ending } of branches) yield ending;
  if (branches.length > 2)
    for (const index of branches.keys()) yield { step, branches: branches.toSpliced(index, 1) };
  for (const simpler of withOneSimpler(branches, simplerBranch)) yield { step, branches: simpler };
  for (const simpler of simplerStep(step, 'fork')) yield { step: simpler, branches };
}

export function* simplerThan(program: Program): Generator<Program> {
  const { chain } = program;
  for (const { steps, ending } of program.ending.branches ?? [])
    yield { ...program, chain: { ...chain, steps: [...chain.steps, ...steps] }, ending };
  for (const ending of simplerEnding(program.ending)) yield { ...program, ending };
  for (const simpler of simplerChain(chain)) yield { ...program, chain: simpler };
}
