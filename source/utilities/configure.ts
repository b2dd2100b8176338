import { tuning } from '../core/tuning';
import { checkBoolean, checkOptions } from '../support/arguments';

/** What `_.configure` can change. */
/** The settings that `_.configure` takes. */
export interface Settings {
  /** Whether busy pipelines and parsers may get code of their own, from `new Function`. True by default. */
  compile?: boolean;
}

/**
 * Changes settings that hold for the whole library, in every entry.
 *
 * With `compile: false` it never calls `new Function`, so a strict Content-Security-Policy gets no report. Streams
 * do the same, and long ones more slowly.
 *
 * @example
 * _.configure({ compile: false });
 * console.log(_([1, 2]).map((n) => n * 2).toArraySync());
 * // => [ 2, 4 ]
 */
export function configure(settings: Settings): void {
  checkOptions('configure', settings, ['compile']);
  const { compile = tuning.mayGenerateCode } = settings;
  checkBoolean('configure', 'compile', compile);
  tuning.mayGenerateCode = compile;
}
