// A trial is a small program about one promise of the manual, with a model of what must happen in it.
import { inspect } from 'node:util';
import { Dice, rollsFrom } from '../dice';
import { compiling, type Library } from '../library';
import { Scene } from '../scene';
import type { Case, Subject } from '../search';

export interface Trial<Plan> {
  name: string;
  /** A plan is plain data, so that it can be printed. */
  draw: (dice: Dice, library: Library) => Plan;
  run: (plan: Plan, scene: Scene) => Promise<void>;
}

/** A plan on one line, less what it leaves unset. */
function describe(plan: unknown): string {
  if (Array.isArray(plan)) return `[${plan.map(describe).join(', ')}]`;
  if (typeof plan !== 'object' || plan === null) return inspect(plan);
  const settings = Object.entries(plan).filter(([, setting]) => setting !== undefined);
  return `{ ${settings.map(([name, setting]) => `${name}: ${describe(setting)}`).join(', ')} }`;
}

export function subjectOf<Plan>({ name, draw, run }: Trial<Plan>): Subject {
  function caseOf(library: Library, dice: Dice): Case {
    const isCompiled = dice.oneIn(8);
    const plan = draw(dice, library);
    return {
      async judge(sandbox) {
        const scene = (sandbox.scene = new Scene(library));
        await compiling(library, isCompiled, () => run(plan, scene));
        return scene.findings[0] && { ...scene.findings[0], trace: scene.trace };
      },
      describe: () => describe(plan) + (isCompiled ? ', compiled' : ''),
      *simpler() {
        for (const rolls of dice.simplerRolls()) {
          const others = Dice.repeating(rolls);
          const simpler = caseOf(library, others);
          if (others.isSimplerThan(dice)) yield simpler;
        }
      },
    };
  }
  return { name, casesFor: (library) => (seed) => caseOf(library, new Dice(rollsFrom(seed))) };
}

/** The names in a table, as its type has them. */
export const namesOf = <Table extends object>(table: Table) => Object.keys(table) as (keyof Table)[];

export const codeOf = (error: unknown): string =>
  (error as { code?: string }).code ?? (error as Error).message;
