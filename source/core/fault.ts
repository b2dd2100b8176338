import { asError } from '../support/errors';

/** Which value caused an error, and where. */
export interface FaultOrigin {
  /** What the failing callback was given. */
  readonly value: unknown;
  /** How many tries were made, if more than one may have been. */
  readonly attempts?: number;
  /** The label or operator name of the failing stream. The channel that first carries the error sets it. */
  stage?: string | undefined;
}

/**
 * An error item: the error, untouched, and what is known about it. No program can make one, so it can
 * wait in a queue among values of any kind.
 */
export class Fault {
  readonly error: unknown;

  constructor(
    error: unknown,
    /** Set if a value caused the error. */
    readonly origin?: FaultOrigin,
    /** True if the stream was cut short by this error, so that the end after it is not a complete one. */
    readonly isFatal = false,
    /** True if a handler threw it. It is then thrown even where other errors are dropped, as in Highland. */
    readonly isLoud = false,
    /** True if the program cut the stream short, and so wants nothing more of it. */
    readonly isAbort = false,
  ) {
    this.error = asError(error);
  }

  /** Takes an error or a fault, and gives the fault with which it cuts a stream short. */
  static fatal(reason: unknown): Fault {
    if (!(reason instanceof Fault)) return new Fault(reason, undefined, true);
    return new Fault(reason.error, undefined, true, reason.isLoud, reason.isAbort);
  }

  /** The fault of a stream that has been destroyed or released. */
  static aborting(error: unknown): Fault {
    return new Fault(error, undefined, true, false, true);
  }

  /** The same error in a stream that goes on, as when one of several merged sources has failed. */
  survived(): Fault {
    return this.isFatal ? new Fault(this.error, this.origin, false, this.isLoud) : this;
  }
}

/** The origin of a failure of a function that was called with these arguments: the one, or else all. */
export function originOfCall(parameters: readonly unknown[], stage?: string): FaultOrigin | undefined {
  if (parameters.length === 0) return undefined;
  return { value: parameters.length === 1 ? parameters[0] : parameters, stage };
}
