import fc from 'fast-check';
import { combiners, operators } from './operators';
import { readers } from './readers';
import { type Item, sources } from './sources';
import type { Numbers, World } from './world';

type Step = [operator: string, n: number, other?: Chain];
type Chain = [source: string, items: Item[], steps: Step[]];
type Branch = [kind: 'fork' | 'observe', steps: Step[], reader: string, n: number];

/** A program is plain data, so that a failure shrinks and prints well. */
export interface Program {
  chain: Chain;
  branches: Branch[];
  reader?: [name: string, n: number] | undefined;
}

/** The names that programs may be made of. */
export interface Vocabulary {
  sources: string[];
  operators: string[];
  combiners?: string[];
  readers: string[];
  branches?: Branch[0][];
  hasErrors?: boolean;
  hasDelays?: boolean;
}

export function programs(vocabulary: Vocabulary): fc.Arbitrary<Program> {
  const { combiners = [], branches = [], hasErrors = true, hasDelays = true } = vocabulary;
  const small = fc.nat(3);
  const value = fc.nat(9);
  const item = fc.tuple(
    hasErrors ? fc.oneof(value, value, value, fc.constantFrom('a', 'b')) : value,
    hasDelays ? fc.constantFrom(0, 0, 1, 2, 5) : fc.constant(0),
  );
  const plainStep = fc.tuple(fc.constantFrom(...vocabulary.operators), small);
  const step = (depth: number): fc.Arbitrary<Step> =>
    depth === 0 || combiners.length === 0
      ? plainStep
      : fc.oneof(plainStep, fc.tuple(fc.constantFrom(...combiners), small, chain(depth - 1)));
  const chain = (depth: number): fc.Arbitrary<Chain> =>
    fc.tuple(
      fc.constantFrom(...vocabulary.sources),
      fc.array(item, { maxLength: 2 + depth * 2 }),
      fc.array(step(depth), { maxLength: 1 + depth }),
    );
  const reader = fc.constantFrom(...vocabulary.readers);
  const branch = () =>
    fc.tuple(fc.constantFrom(...branches), fc.array(plainStep, { maxLength: 2 }), reader, small);
  return fc.record(
    {
      chain: chain(2),
      branches: branches.length === 0 ? fc.constant([]) : fc.array(branch(), { minLength: 1, maxLength: 3 }),
      reader: fc.tuple(reader, small),
    },
    { noNullPrototype: true },
  );
}

function named<T>(table: Record<string, T>, name: string): T {
  const found = table[name];
  if (found === undefined) throw new RangeError(`No part of a program is called ${name}`);
  return found;
}

function extend(world: World, stream: Numbers, steps: Step[]): Numbers {
  return steps.reduce(
    (source, [name, n, other]) =>
      other === undefined
        ? named(operators, name)(source, world, n)
        : named(combiners, name)(source, world, n, () => build(world, other)),
    stream,
  );
}

function build(world: World, [source, items, steps]: Chain): Numbers {
  return extend(world, named(sources, source)(world, items), steps);
}

export function run(world: World, { chain, branches, reader }: Program): void {
  const trunk = build(world, chain);
  const made = branches.map(([kind]) => trunk[kind]());
  branches.forEach(([, steps, name, n], index) => {
    named(readers, name)(extend(world, made[index] as Numbers, steps), world, n);
  });
  if (reader && branches.every(([kind]) => kind === 'observe'))
    named(readers, reader[0])(trunk, world, reader[1]);
}
