/**
 * Copies the values of one batch, each as it is handed over, and measures them. The program may go on to
 * change or reuse a value, and the batch does not leave until later.
 */
export interface Copier {
  /** The size of all that has been copied. */
  readonly bytes: number;
  /** Throws if the value cannot be carried. Whatever it returns can be. */
  copy(value: unknown): unknown;
}
