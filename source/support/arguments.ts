import { show, strathError } from './errors';
import { type AnyFunction, hasMethod, isObject } from './guards';
import { nearest, warnOnce } from './warnings';

/** Throws unless `isValid`, naming the operator, the argument and what was given. */
export function check(
  isValid: boolean,
  operator: string,
  argument: string,
  expected: string,
  given: unknown,
): asserts isValid {
  if (isValid) return;
  const message = `${operator}: ${argument} must be ${expected}, got ${show(given)}`;
  throw strathError('INVALID_ARGUMENT', message, undefined, TypeError);
}

export function checkFunction(
  operator: string,
  argument: string,
  given: unknown,
): asserts given is AnyFunction {
  check(typeof given === 'function', operator, argument, 'a function', given);
}

/** Wants a whole number from `least` up, or `Infinity`. */
export function checkCount(operator: string, argument: string, given: unknown, least = 1): void {
  const isWhole = Number.isInteger(given) || given === Infinity;
  check(isWhole && (given as number) >= least, operator, argument, `a whole number from ${least}`, given);
}

/** Wants a number that is not negative, such as a time in milliseconds. */
export function checkAmount(operator: string, argument: string, given: unknown): void {
  check(typeof given === 'number' && given >= 0, operator, argument, 'a number from 0', given);
}

export function checkBoolean(operator: string, argument: string, given: unknown): void {
  check(typeof given === 'boolean', operator, argument, 'true or false', given);
}

/** Wants an object. Gives a warning for each of its keys that is not among the `known` options. */
export function checkOptions(operator: string, given: unknown, known: readonly string[]): void {
  checkIsCalled(operator, 'options must be an object', given);
  check(isObject(given) && !Array.isArray(given), operator, 'options', 'an object', given);
  warnOfUnknownOptions(operator, given, known);
}

/** A function that makes a step gets the stream as its argument, if it is itself used as the step. */
export function checkIsCalled(operator: string, expectation: string, given: unknown): void {
  if (!hasMethod(given, 'pipe') && !hasMethod(given, '_outlet')) return;
  const message = `${operator}: ${expectation}, got a stream. If it is meant as a step, call it first: ${operator}()`;
  throw strathError('INVALID_ARGUMENT', message, undefined, TypeError);
}

export function warnOfUnknownOptions(operator: string, given: object, known: readonly string[]): void {
  for (const name of Object.keys(given)) {
    if (known.includes(name)) continue;
    const meant = nearest(name, known);
    const hint = meant === undefined ? '' : ` The nearest known option is ${show(meant)}.`;
    warnOnce(`${operator} has no option ${show(name)}, and ignores it.${hint}`);
  }
}

export function isSignal(value: unknown): value is AbortSignal {
  return hasMethod(value, 'addEventListener') && 'aborted' in value;
}

export function checkSignal(operator: string, given: unknown): void {
  check(isSignal(given), operator, 'signal', 'an AbortSignal', given);
}
