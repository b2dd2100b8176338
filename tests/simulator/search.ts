// Runs one program for each seed, and shrinks those that break a rule.
import { drawProgram, vocabularyOf } from './draw';
import type { Library } from './library';
import { describe, type Program } from './program';
import { run } from './run';
import { Sandbox } from './sandbox';
import { simplerThan } from './shrink';
import type { Finding } from './world';

export interface Failure extends Finding {
  seed: number;
  /** The smallest program found that breaks the same rule. */
  program: string;
  trace: string[];
}

interface Verdict extends Finding {
  trace: string[];
}

async function judge(sandbox: Sandbox, library: Library, program: Program): Promise<Verdict | undefined> {
  const runAs = async (way: 'plain' | Program['secondRun']) => {
    const usual = { ...library.tuning };
    const tuning =
      way === 'compiled' ? { compile: library.compile, interval: 1, threshold: 0 } : { compile: undefined };
    Object.assign(library.tuning, tuning);
    const world = await run(sandbox, library, program, way === 'watched');
    Object.assign(library.tuning, usual);
    return world;
  };

  const plain = await runAs('plain');
  if (plain.findings[0]) return { ...plain.findings[0], trace: plain.trace };

  const { findings, trace } = await runAs(program.secondRun);
  const rule = `the program did something else when ${program.secondRun}`;
  if (findings[0]) return { rule, detail: `${findings[0].rule}: ${findings[0].detail}`, trace };
  const longer = trace.length < plain.trace.length ? plain.trace : trace;
  const index = longer.findIndex((_event, place) => trace[place] !== plain.trace[place]);
  return index === -1
    ? undefined
    : { rule, detail: `"${trace[index]}" in place of "${plain.trace[index]}"`, trace };
}

/** Takes the first simpler program that breaks the same rule, until there is none. */
async function shrink(
  sandbox: Sandbox,
  library: Library,
  program: Program,
  verdict: Verdict,
): Promise<Omit<Failure, 'seed'>> {
  for (const simpler of simplerThan(program)) {
    const found = await judge(sandbox, library, simpler);
    if (found?.rule === verdict.rule) return shrink(sandbox, library, simpler, found);
  }
  return { ...verdict, program: describe(program) };
}

export interface Search {
  library: Library;
  count: number;
  /** The first program's seed. The next has one more, and so on. */
  seed: number;
  /** How many failures of each rule to shrink and give. */
  examples?: number;
  /** Is told each seed before its program runs. */
  onStart?: (seed: number) => void;
}

/** Gives some failures of each rule that was broken, and how many programs broke it. */
export function search({ library, count, seed: first, examples = 1, onStart }: Search) {
  const vocabulary = vocabularyOf(library);
  return Sandbox.around(async (sandbox) => {
    const [failures, counts] = [[] as Failure[], new Map<string, number>()];
    for (let seed = first; seed < first + count; seed++) {
      onStart?.(seed);
      const program = drawProgram(seed, vocabulary);
      const verdict = await judge(sandbox, library, program);
      if (verdict === undefined) continue;
      const earlier = counts.get(verdict.rule) ?? 0;
      counts.set(verdict.rule, earlier + 1);
      if (earlier < examples) failures.push({ ...(await shrink(sandbox, library, program, verdict)), seed });
    }
    return { failures, counts };
  });
}

export const explain = ({ rule, detail, seed, program }: Failure): string =>
  `Seed ${seed}: ${rule}: ${detail}\n  ${program.replaceAll('\n', '\n  ')}`;
