import type { Library } from '../library';
import { type Failure, type Search, search } from '../search';
import { subjects } from '../subjects';
import { plant, type Planted } from './plant';

/** How many seeds may pass before a fault counts as missed. */
const MOST_SEEDS = 3000;

/**
 * Plants a fault in `victim`, and gives the first failure of the check that is meant to catch it. Throws if
 * the fault cannot be planted, if it is missed, or if the `sound` library fails on that seed too.
 */
export async function hunt(
  fault: Planted,
  victim: Library,
  sound: Library,
  onStart?: Search['onStart'],
): Promise<Failure> {
  const [name, wanted] = fault.caughtBy;
  const subject = subjects.find((one) => one.name === name);
  if (subject === undefined) throw new Error(`there is no subject called ${name}`);
  const { uncalled, undo } = plant(fault, victim);
  const searching = search({ library: victim, subject, seed: 1, count: MOST_SEEDS, wanted, onStart });
  const { failures, counts } = await searching.finally(undo);
  const [failure] = failures;
  if (uncalled.size > 0)
    throw new Error(`it was not planted, as nothing called ${[...uncalled].join(' or ')}`);
  if (failure === undefined) {
    const others = [...counts.keys()].join('; ') || 'nothing';
    throw new Error(`${MOST_SEEDS} seeds of ${name} did not find that ${wanted}. They found: ${others}`);
  }
  const control = await search({ library: sound, subject, seed: failure.seed, count: 1, examples: 0 });
  if (control.counts.size > 0) throw new Error(`seed ${failure.seed} of ${name} fails without the fault too`);
  return failure;
}
