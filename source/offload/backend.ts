import { Failed } from './batch';
import type { Copier } from './copier';

/** A batch on its way out. */
export interface Cargo<C extends Copier> {
  readonly items: unknown[];
  /** What made the items, and so knows their size. */
  readonly copier: C;
  /** Whether the backend may map only the first items, if they prove much heavier than those before. */
  readonly mayCutShort: boolean;
}

/** What became of a batch. */
export interface Outcome {
  /** For each item that was mapped, its result or a `Failed`. */
  readonly results: unknown[];
  /** How heavy those items proved, where 1 is ideal. Absent if that was not measured. */
  readonly load?: number;
}

/** Somewhere else to map batches. */
export interface Backend<C extends Copier> {
  /** Rejects only if nothing more can be mapped, which ends the stream. */
  run(cargo: Cargo<C>): Promise<Outcome>;
  /** Frees everything. Called once; `isComplete` if no batch is still out. */
  close(isComplete: boolean): Promise<void>;
  /** Completes "waiting for …" while batches are out. */
  waitingFor(): string;
}

/** How a stage makes batches, and where it sends them. */
export interface Plan<C extends Copier> {
  readonly ordered: boolean;
  /** Follows the measured load if absent. */
  readonly batchSize: number | undefined;
  /** The most items in a batch whose size follows the load. */
  readonly largestBatch: number;
  /** The size at which a batch is full, however few its items. */
  readonly mostBytes: number;
  /** How many batches may be out, or back but not yet read. */
  readonly maxInFlight: number;
  readonly newCopier: () => C;
  /** Called for the first batch. `report` sends an error that belongs to no item. */
  open(report: (error: unknown) => void): Backend<C>;
}

/** The outcome of a batch that failed as a whole: an error for each item. */
export function failEach(items: unknown[], errorFor: (value: unknown) => unknown): Outcome {
  return { results: items.map(() => new Failed(errorFor)) };
}
