import { check } from './arguments';
import { show, strathError } from './errors';
import { isObject, isThenable } from './guards';
import { markHandled } from './protection';
import { warnOfLateError, warnOnce } from './warnings';

// What operators make of the keys and weights that they are given.

/** What an operator that asks for a key takes: a function of the value, or a property's name. */
export type Selector<T> = ((value: T) => unknown) | PropertyKey;

/** A function of the value, or the name of one of its properties. */
export type SelectorOf<T> = ((value: T) => unknown) | keyof T;

/** The type that a function or a property name selects from a `T`. */
export type Selected<T, By> = By extends (value: never) => infer Key
  ? Key
  : By extends keyof T
    ? T[By]
    : never;

export function toSelector<T>(operator: string, argument: string, given: Selector<T>): (value: T) => unknown {
  if (typeof given === 'function') return given;
  const isName = ['string', 'number', 'symbol'].includes(typeof given);
  check(isName, operator, argument, 'a function or a property name', given);
  return (value) => {
    if (value === undefined || value === null) throw badItem(operator, `a value with ${show(given)}`, value);
    return (value as Record<PropertyKey, unknown>)[given];
  };
}

/** As `toSelector`, for a number from 0. Any other weight makes the function throw. */
export function toWeigher<T>(operator: string, given: Selector<T>, argument = 'weigh'): (value: T) => number {
  const weigh = toSelector(operator, argument, given);
  return (value) => {
    const weight = weigh(value);
    if (typeof weight === 'number' && weight >= 0) return weight;
    throw badItem(operator, 'a weight from 0', weight, value);
  };
}

/** Is shown each key that an operator has not seen before, since a date or an array is new each time. */
export function checkKey(operator: string, key: unknown): void {
  if (typeof key !== 'object') return;
  const problem = 'is compared by identity, so equal ones are different keys';
  if (key instanceof Date)
    warnOnce(`${operator}: a Date as a key ${problem}. Have the key be date.getTime().`);
  else if (Array.isArray(key))
    warnOnce(`${operator}: an array as a key ${problem}. Have the key be JSON.stringify(array).`);
}

/** Compares keys as a `Map` does. */
export function isSameKey(a: unknown, b: unknown): boolean {
  return a === b || Object.is(a, b);
}

/** The error that takes the place of a value that an operator cannot use, and carries it. */
export function badItem(operator: string, expected: string, given: unknown, value = given): Error {
  return strathError('BAD_ITEM', `${operator}: expected ${expected}, got ${show(given)}`, { value });
}

/** A test's answer. A promise would pass for a yes, so it is refused. */
export function answerOf(operator: string, answer: unknown, value: unknown): boolean {
  if (!isThenable(answer)) return Boolean(answer);
  markHandled(answer);
  throw badItem(operator, 'its test to give an answer that is no promise', answer, value);
}

/** A synchronous test's answer. A promise passes for a yes, as it always has, but gets a warning. */
export function isYes(answer: unknown, operator: string): boolean {
  return answer === true || (answer !== false && isTruthy(answer, operator));
}

function isTruthy(answer: unknown, operator: string): boolean {
  if (isThenable(answer)) {
    warnOnce(
      `${operator}: its test gave a promise, which counts as true and is not awaited. Use filterAsync.`,
    );
    if (answer instanceof Promise) answer.then(undefined, warnOfLateError.bind(undefined, operator));
  }
  return Boolean(answer);
}

/** Gives the value if it is an object, and throws otherwise. */
export function expectObject(value: unknown): Record<PropertyKey, unknown> {
  if (isObject(value)) return value;
  throw strathError('EXPECTED_OBJECT', `Expected Object, got ${typeof value}`, { value });
}
