import { setOwn } from '../support/guards';
import type { MappingHint } from './types';

export type Mapper = (this: unknown, ...parameters: unknown[]) => unknown;

/** The function that a hint stands for, or `undefined` where the first argument is the value. */
export function toMapper(hint: MappingHint | undefined): Mapper | undefined {
  if (typeof hint === 'function') return hint as Mapper;
  if (typeof hint === 'number') return (...parameters) => parameters.slice(0, hint);
  if (!Array.isArray(hint)) return undefined;
  return (...parameters) => {
    const named = {};
    hint.forEach((key: string, index) => {
      setOwn(named, key, parameters[index]);
    });
    return named;
  };
}
