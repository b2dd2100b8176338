/** The second argument of an async callback. */
export interface TaskContext {
  /** The value's position in the stream, from 0. */
  readonly index: number;
  /** Fires if the stream is cancelled or the attempt times out. */
  readonly signal: AbortSignal;
}

/** One try at a task. Its signal, which costs more than most tasks, is made only if asked for. */
export class Attempt implements TaskContext {
  #controller: AbortController | undefined;

  constructor(readonly index: number) {}

  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal;
  }

  static abort(attempt: Attempt, reason?: unknown): void {
    (attempt.#controller ??= new AbortController()).abort(reason);
  }
}
