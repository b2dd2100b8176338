// Builds a program's streams, lets them run until nothing is left to do, and checks what became of them.
import type { _ } from '../support';
import type { Library } from './library';
import { ANYTHING, type Expected, type Model, someOf } from './model';
import { Part } from './part';
import { consumers, type Operator, sources, splits, transforms } from './parts';
import type { Branch, Chain, Ending, Program, Step, Trait } from './program';
import { type Expectation, Reader } from './reader';
import type { Sandbox } from './sandbox';
import { flagsOf, type Numbers, World } from './world';

/** A stream, and what the model says of it. That is asked after the run, when the excuses are known. */
interface Flow {
  stream: Numbers;
  expected: Expectation;
  isOnlooker: boolean;
}

const NO_INNER: Expected = { certainty: 'exactly', values: [] };
const operators = Object.assign({}, ...Object.values(transforms)) as Record<string, Operator>;

function entry<T>(table: Record<string, T>, { name }: Step): T {
  const found = table[name];
  if (found === undefined) throw new RangeError(`No part is called ${name}`);
  return found;
}

function traitsOf({ chain, ending }: Program): Set<Trait> {
  const ofSteps = (steps: Step[]): Trait[] =>
    steps.flatMap((step) => [
      ...(entry(operators, step).traits ?? []),
      ...(step.inner ? ['joins' as const, ...ofSteps(step.inner.steps)] : []),
    ]);
  const ofEnding = ({ step, branches }: Ending): Trait[] =>
    branches?.flatMap((branch) => [
      'splits' as const,
      ...ofSteps(branch.steps),
      ...ofEnding(branch.ending),
    ]) ??
    entry(consumers, step).traits ??
    [];
  return new Set([...ofSteps(chain.steps), ...ofEnding(ending)]);
}

class Builder {
  constructor(private readonly world: World) {}

  build({ chain, ending }: Program): void {
    this.finish(this.flowOf(chain), ending);
  }

  private partFor(step: Step): Part {
    return new Part(this.world, step, () => {
      const chain = step.inner as Chain;
      return chain.steps.length === 0 ? this.open(chain) : this.flowOf(chain).stream;
    });
  }

  private open({ source, values }: Chain): _.Inner<number> {
    return entry(sources, source)(values, this.partFor(source));
  }

  private flowOf(chain: Chain): Flow {
    const stream = this.world.add(this.world.library._(this.open(chain) as _.Source<number>));
    return this.extend(
      { stream, expected: () => this.expectedOf(chain, []), isOnlooker: false },
      chain.steps,
    );
  }

  private extend(start: Flow, steps: Step[]): Flow {
    return steps.reduce((flow, step) => {
      const part = this.partFor(step);
      const operator = entry(operators, step);
      const copy = () => new Reader(part, () => this.seenOf(flow.expected()), true);
      this.world.building++;
      const stream = this.world.add(operator.build(flow.stream, part, copy));
      this.world.building--;
      return {
        ...flow,
        stream,
        expected: (isCutShort) => this.after(step, operator.model, flow.expected(isCutShort)),
      };
    }, start);
  }

  private finish(flow: Flow, { step, branches }: Ending): void {
    const part = this.partFor(step);
    if (branches === undefined) {
      const reader = new Reader(part, flow.expected, flow.isOnlooker);
      this.world.startConsumer(() => entry(consumers, step).read(flow.stream, reader, part));
      return;
    }
    entry(splits, step)(flow.stream, part, {
      count: branches.length,
      ownReader: () => new Reader(part, () => ANYTHING),
      read: (index, stream, model, { isOnlooker = flow.isOnlooker } = {}) => {
        const { steps, ending } = branches[index] as Branch;
        const expected: Expectation = (isCutShort) => {
          const all = flow.expected(isCutShort);
          return this.after(step, model, isOnlooker ? this.seenOf(all, isCutShort) : all);
        };
        this.finish(this.extend({ stream: this.world.add(stream), expected, isOnlooker }, steps), ending);
      },
    });
  }

  private expectedOf({ source, values }: Chain, steps: Step[]): Expected {
    return steps.reduce(
      (input, step) => this.after(step, entry(operators, step).model, input),
      this.world.excused.has(source) ? ANYTHING : { certainty: 'exactly', values },
    );
  }

  /** An onlooker sees only as much as the stream's own consumer reads. */
  private seenOf(all: Expected, isCutShort = false): Expected {
    const { world } = this;
    if (world.wasDestroyed) return ANYTHING;
    // A Node stream that dies stops reading.
    const mayHaveDied = world.has('leaves the library') && world.errorsTold > 0;
    const isPartial = isCutShort || mayHaveDied || world.has('finishes early', 'cancels');
    return isPartial ? someOf()(all, 0, NO_INNER) : all;
  }

  private after(step: Step, model: Model, input: Expected): Expected {
    if (this.world.excused.has(step)) return ANYTHING;
    return model(input, step.n, step.inner ? this.expectedOf(step.inner, step.inner.steps) : NO_INNER);
  }
}

function checkResources(world: World): void {
  // In a stream that is left open, the error may still be waiting to be read.
  const isHeardOf = world.errorsTold + world.warnings > 0 || world.isLeftOpen;
  for (const { name, closings, isAwaited, hasFailedLate } of world.resources) {
    world.expect(closings > 0, 'a resource was left open', name);
    world.expect(closings < 2, 'a resource was closed twice', name);
    world.expect(!(isAwaited && hasFailedLate) || isHeardOf, 'a clean-up failed in silence', name);
  }
}

/** Runs a program once, and gives its world, with the trace and the findings. */
export async function run(
  sandbox: Sandbox,
  library: Library,
  program: Program,
  way: 'plain' | Program['secondRun'],
): Promise<World> {
  const world = (sandbox.scene = new World(library, traitsOf(program), way));

  await world.settle(() => new Builder(world).build(program));
  // A stream that is kept open holds its siblings back, and one that is left open its observers.
  const mayWait = ({ isOnlooker }: Reader) => world.has('keeps open') || (isOnlooker && world.isLeftOpen);
  for (const reader of world.readers) {
    if (!mayWait(reader)) reader.checkStopped();
    reader.checkValues();
  }

  if (world.isLeftOpen) for (const stream of world.streams) await world.settle(() => stream.destroy());
  for (const reader of world.readers) reader.checkStopped();
  checkResources(world);
  for (const check of world.finalChecks) check();
  world.trace.push(...world.streams.map((stream, index) => `stream ${index} is ${flagsOf(stream).join()}`));
  world.close();
  return world;
}
