// Runs one case of a subject for each seed, and shrinks those that break a rule.
import type { Library } from './library';
import { Sandbox } from './sandbox';
import type { Finding } from './scene';

export interface Verdict extends Finding {
  trace: string[];
}

/** A program or a trial, ready to run. */
export interface Case {
  /** Runs it, and gives the first rule that it breaks. */
  judge: (sandbox: Sandbox) => Promise<Verdict | undefined>;
  /** The cases that are one change simpler. */
  simpler: () => Iterable<Case>;
  describe: () => string;
}

/** A kind of case, with checks of its own. */
export interface Subject {
  name: string;
  casesFor: (library: Library) => (seed: number) => Case;
}

export interface Failure extends Verdict {
  subject: string;
  seed: number;
  /** The smallest case found that breaks the same rule. */
  program: string;
}

/** Takes the first simpler case that breaks the same rule, until there is none. */
async function shrink(
  sandbox: Sandbox,
  failed: Case,
  verdict: Verdict,
): Promise<Verdict & { program: string }> {
  for (const simpler of failed.simpler()) {
    const found = await simpler.judge(sandbox);
    if (found?.rule === verdict.rule) return shrink(sandbox, simpler, found);
  }
  return { ...verdict, program: failed.describe() };
}

export interface Search {
  library: Library;
  subject: Subject;
  count: number;
  /** The first case's seed. The next has one more, and so on. */
  seed: number;
  /** How many failures of each rule to shrink and give. */
  examples?: number;
  /** A rule to look for. The search gives its first failure alone, and stops there. */
  wanted?: string;
  /** Is told each seed before its case runs. */
  onStart?: (seed: number) => void;
}

/** Gives some failures of each rule that was broken, and how many cases broke it. */
export function search({ library, subject, count, seed: first, examples = 1, wanted, onStart }: Search) {
  const caseFor = subject.casesFor(library);
  return Sandbox.around(async (sandbox) => {
    const [failures, counts] = [[] as Failure[], new Map<string, number>()];
    for (let seed = first; seed < first + count; seed++) {
      onStart?.(seed);
      const drawn = caseFor(seed);
      const verdict = await drawn.judge(sandbox);
      if (verdict === undefined) continue;
      const earlier = counts.get(verdict.rule) ?? 0;
      counts.set(verdict.rule, earlier + 1);
      if (earlier >= examples || verdict.rule !== (wanted ?? verdict.rule)) continue;
      failures.push({ ...(await shrink(sandbox, drawn, verdict)), subject: subject.name, seed });
      if (wanted !== undefined) break;
    }
    return { failures, counts };
  });
}

export const explain = ({ rule, detail, subject, seed, program }: Failure): string =>
  `Seed ${seed} of ${subject}: ${rule}: ${detail}\n  ${program.replaceAll('\n', '\n  ')}`;
