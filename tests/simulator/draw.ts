// Draws a program from a seed.
import { rollsFrom } from './dice';
import { type Library, namesIn } from './library';
import { consumers, NEWER_NAMES, sources, splits, transforms } from './parts';
import type { Chain, Ending, Program, Step } from './program';

export const TABLES = { sources, ...transforms, splits, consumers };

/** The names of the parts in each table. */
export type Vocabulary = Record<keyof typeof TABLES, string[]>;

/** Enough values to fill the largest buffer that an operator has by default. */
const LONG = 600;

export function vocabularyOf(library: Library): Vocabulary {
  const names = namesIn(library);
  const missing = NEWER_NAMES.filter((name) => !names.has(name));
  const isAvailable = (part: string) => !missing.some((name) => part.includes(name));
  const lists = Object.entries(TABLES).map(([kind, table]) => [kind, Object.keys(table).filter(isAvailable)]);
  return Object.fromEntries(lists) as Vocabulary;
}

export function drawProgram(seed: number, vocabulary: Vocabulary): Program {
  const below = rollsFrom(seed);
  const oneIn = (count: number) => below(count) === 0;
  const oneOf = <const T>(choices: readonly T[]) => choices[below(choices.length)] as T;
  const listOf = <T>(length: number, draw: () => T) => Array.from({ length }, draw);

  // An error excuses much, so half of the programs have none but those of their faults.
  const isTroubled = oneIn(2);
  const step = (table: keyof Vocabulary): Step => ({
    name: oneOf(vocabulary[table]),
    n: below(4),
    pace: oneOf(['at once', 'at once', 'microtask', 0, 1, 2, 'uneven']),
    moment: below(oneOf([4, 12, 30])),
    failsAt: isTroubled && oneIn(4) ? below(4) : undefined,
    cleanUp: oneOf(isTroubled && oneIn(2) ? ['failing', 'slow, failing'] : ['quick', 'slow']),
  });

  /** `depth` is how many levels of inner sources there may still be. */
  const steps = (most: number, depth: number): Step[] =>
    listOf(below(most + 1), () => {
      if (depth > 0 && oneIn(4)) return { ...step('combiners'), inner: chain(below(4), 1, depth - 1) };
      if (oneIn(3)) return step(oneIn(30) ? 'mistakes' : 'faults');
      const table = oneIn(7) ? oneOf(['textual', 'jobs']) : oneOf(['synchronous', 'asynchronous', 'detours']);
      return step(vocabulary[table].length > 0 ? table : 'synchronous');
    });

  const chain = (length: number, most: number, depth: number): Chain => ({
    source: step('sources'),
    values: listOf(length, () => below(10)),
    steps: steps(most, depth),
  });

  function ending(depth: number): Ending {
    if (depth === 0 || !oneIn(depth === 2 ? 4 : 10)) return { step: step('consumers') };
    const branches = listOf(2 + below(2), () => ({ steps: steps(2, 1), ending: ending(depth - 1) }));
    return { step: step('splits'), branches };
  }

  const secondRun = oneOf(['watched', 'watched', 'monitored', 'compiled']);
  return oneIn(400)
    ? { chain: chain(LONG, 2, 0), ending: ending(1), secondRun }
    : { chain: chain(below(8), 5, 2), ending: ending(2), secondRun };
}
