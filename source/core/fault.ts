/** An error that waits among values. No user can make one, so any value may be data. */
export class Fault {
  constructor(readonly error: unknown) {}
}
