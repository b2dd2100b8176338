// The tables of parts that programs are made of. A part's name begins with the public name that it tries.
import type { _ } from '../../support';
import type { Model } from '../model';
import type { Part } from '../part';
import type { Trait } from '../program';
import type { Reader } from '../reader';
import type { Numbers } from '../world';
import { asynchronous } from './asynchronous';
import { combiners } from './combiners';
import { detours } from './detours';
import { faults, mistakes } from './faults';
import { jobs } from './jobs';
import { synchronous } from './synchronous';
import { textual } from './text';

export { consumers } from './consumers';
export { sources } from './sources';
export { splits } from './splits';

/** Gives the values, or fails on the way. */
export type Source = (values: number[], part: Part) => _.Inner<number>;

export interface Operator {
  /** `copy` makes a reader for a second place to which the operator sends its values. */
  build: (stream: Numbers, part: Part, copy: () => Reader) => Numbers;
  model: Model;
  traits?: Trait[];
}

export interface Consumer {
  read: (stream: Numbers, reader: Reader, part: Part) => unknown;
  traits?: Trait[];
}

export interface Branches {
  count: number;
  /** Hands a stream to the branch with this index, and says what it should give. */
  read: (index: number, stream: Numbers, model: Model, options?: { isOnlooker?: boolean }) => void;
  /** Makes a reader for the stream that hands out the branches. */
  ownReader: () => Reader;
}

export type Split = (stream: Numbers, part: Part, branches: Branches) => void;

/** The tables that may stand between a source and a consumer. */
export const transforms = { synchronous, textual, asynchronous, detours, jobs, combiners, faults, mistakes };

/** Names that 0.1.0 lacks. A part with one in its name is left out where the library has no such thing. */
export const NEWER_NAMES = [
  'checkpoint',
  'deadLetter',
  'limiter',
  'parseJsonValues',
  'parseSse',
  'windowByTime',
  'joinSorted',
  'withSignal',
  'fromEvents',
  'heartbeat',
  'toNodeTransform',
  'toWebTransform',
  'mapBatches',
  'expand',
  'broadcast',
];
