import { check } from '../support/arguments';
import { badItem } from '../support/given';
import { warnOfIdleOption } from '../support/warnings';
import type { Ticket } from './ticket-line';

/** What an attempt needs of a limiter. */
export interface Turnstile {
  /** No attempt may weigh more, as it could never start. */
  readonly heaviest: number;
  /** Starts the ticket's attempt when its turn comes, which may be at once. It must `release` its slot later. */
  request(ticket: Ticket): void;
  /** Takes a ticket out of the line. The caller has the limiter serve the next. */
  withdraw(ticket: Ticket): void;
  release(): void;
  /** Starts as many waiting attempts as the limiter allows. */
  serve(): void;
  /** For what has been cancelled. Others may be cancelled for the same reason, and must start nothing first. */
  serveSoon(): void;
}

export function checkPriority(operator: string, priority: unknown): void {
  check(typeof priority === 'number' && !Number.isNaN(priority), operator, 'priority', 'a number', priority);
}

/** Throws if an attempt of this weight could never start. */
export function checkFits(operator: string, { heaviest }: Turnstile, weight: number, value: unknown): void {
  if (weight > heaviest)
    throw badItem(operator, `a weight of at most its limiter's rate.count, ${heaviest}`, weight, value);
}

export function warnIfWeightless(operator: string, limiter: Turnstile | undefined): void {
  if ((limiter?.heaviest ?? Infinity) === Infinity)
    warnOfIdleOption(operator, 'weight', 'without a limiter that has a rate');
}
