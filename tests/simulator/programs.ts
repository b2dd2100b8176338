// The widest subject: programs of every source, operator and consumer, each of which is run twice.
import { drawProgram, vocabularyOf } from './draw';
import { compiling, type Library } from './library';
import { describe, type Program } from './program';
import { run } from './run';
import type { Sandbox } from './sandbox';
import type { Case, Subject, Verdict } from './search';
import { simplerThan } from './shrink';

async function judge(sandbox: Sandbox, library: Library, program: Program): Promise<Verdict | undefined> {
  const runAs = (way: 'plain' | Program['secondRun']) =>
    compiling(library, way === 'compiled', () => run(sandbox, library, program, way));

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

const caseOf = (library: Library, program: Program): Case => ({
  judge: (sandbox) => judge(sandbox, library, program),
  describe: () => describe(program),
  *simpler() {
    for (const simpler of simplerThan(program)) yield caseOf(library, simpler);
  },
});

export const programs: Subject = {
  name: 'programs',
  casesFor(library) {
    const vocabulary = vocabularyOf(library);
    return (seed) => caseOf(library, drawProgram(seed, vocabulary));
  },
};
