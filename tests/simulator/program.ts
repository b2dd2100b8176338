// A program is plain data, so that it can be drawn at random, shrunk and printed.

/** What a part does that limits what may be expected of the whole program. */
export type Trait =
  /** It may stop reading before the end, so that its source is released a turn later. */
  | 'finishes early'
  /** It may cancel a stream without an error. */
  | 'cancels'
  /** Its values go through a Node or web stream, which stops at any error and awaits no clean-up. */
  | 'leaves the library'
  /** It reads several sources, so that the abort of one need not end the others. */
  | 'joins'
  /** Its inner sources may come after it has closed, and nothing waits for those. */
  | 'opens late'
  /** It keeps its source open until the readers are done. */
  | 'keeps open'
  /** It reads its source whether or not it has a consumer. */
  | 'reads unasked'
  | 'splits';

/** A part from one of the tables, and how it behaves. Each part uses the settings that mean something to it. */
export interface Step {
  name: string;
  n: number;
  /** How long its waits are. A number is in milliseconds, and 0 is a turn. */
  pace: 'at once' | 'microtask' | number | 'uneven';
  /** After how many events it strikes. */
  moment: number;
  /** Which of its calls fails, from 0. */
  failsAt: number | undefined;
  cleanUp: 'quick' | 'slow' | 'failing' | 'slow, failing';
  inner?: Chain;
}

export interface Chain {
  source: Step;
  values: number[];
  steps: Step[];
}

/** A consumer, or a split with a branch for each of its streams. */
export interface Ending {
  step: Step;
  branches?: Branch[];
}

export interface Branch {
  steps: Step[];
  ending: Ending;
}

export interface Program {
  chain: Chain;
  ending: Ending;
  /** How it is run again after its plain run, to do just the same. */
  secondRun: 'watched' | 'monitored' | 'compiled';
}

function describeStep({ name, n, pace, moment, failsAt, cleanUp, inner }: Step): string {
  const settings = [
    n > 0 && `n ${n}`,
    pace !== 'at once' && `pace ${pace}`,
    moment > 0 && `moment ${moment}`,
    failsAt !== undefined && `fails at ${failsAt}`,
    cleanUp !== 'quick' && `clean-up ${cleanUp}`,
    inner && `inner ${describeChain(inner)}`,
  ].filter(Boolean);
  return settings.length === 0 ? name : `${name} (${settings.join('; ')})`;
}

function describeChain({ source, values, steps }: Chain): string {
  const shown = values.length > 20 ? `${values.length} values` : values.join();
  return [`[${shown}] ${describeStep(source)}`, ...steps.map(describeStep)].join(' → ');
}

function describeEnding({ step, branches = [] }: Ending, indent: string): string {
  const lines = branches.map(({ steps, ending }) =>
    [
      `${indent}↳`,
      ...steps.map((one) => `${describeStep(one)} →`),
      describeEnding(ending, `${indent}  `),
    ].join(' '),
  );
  return [describeStep(step), ...lines].join('\n');
}

export const describe = ({ chain, ending }: Program): string =>
  `${describeChain(chain)} → ${describeEnding(ending, '  ')}`;
