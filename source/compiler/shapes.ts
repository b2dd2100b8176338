import { isObject } from '../support/guards';
import type { CodeClass } from './fusion';
import { templates } from './generated/templates';
import { type Compilable, type Run, templateOf, type Tier } from './run';

/** The runs that can use the same code. */
export interface Shape {
  readonly marks: readonly unknown[];
  /** How many values they have carried with no code of their own. */
  sent: number;
  Code: CodeClass | undefined;
  /** The number of the last look-up that found it. */
  lastUse: number;
}

/** Past so many shapes, the half that has gone unused longest is forgotten. */
const MOST_SHAPES = 1024;

const shapesByHash = new Map<number, Shape[]>();
let count = 0;
let lookUps = 0;

export function shapeOf(run: Run, tier: Tier): Shape {
  const marks = marksOf(run, tier);
  const hash = hashOf(marks);
  let shape = shapesByHash.get(hash)?.find((known) => isSame(known.marks, marks));
  if (shape === undefined) {
    if (count++ === MOST_SHAPES) forgetColdHalf();
    shape = { marks, sent: 0, Code: undefined, lastUse: 0 };
    shapesByHash.set(hash, [...(shapesByHash.get(hash) ?? []), shape]);
  }
  shape.lastUse = ++lookUps;
  return shape;
}

/** What tells one shape from another. None of it gets into code. */
function marksOf(run: Run, tier: Tier): unknown[] {
  const { producer } = run[0].channel;
  const marks: unknown[] = [tier, producer.constructor];
  if (tier === 'own') addCallbacks(marks, producer);
  for (const { isCounted, stage } of run) {
    marks.push(stage.constructor, stage.constructor.name, templateOf(stage, 'value'), isCounted);
    if (tier === 'own') addCallbacks(marks, stage);
  }
  return marks;
}

function addCallbacks(marks: unknown[], { callback, given }: Compilable & object): void {
  marks.push(markOf(callback), markOf(given));
  if (!isObject(given) || Object.getPrototypeOf(given) !== Object.prototype) return;
  for (const name of Object.keys(given)) {
    // By its descriptor, since `where` is given an object of the program's, which may have getters.
    const value: unknown = Object.getOwnPropertyDescriptor(given, name)?.value;
    marks.push(typeof value === 'function' ? markOf(value) : name);
  }
}

/** A callback is known by its text, as each call of the function around it makes a new closure. */
function markOf(value: unknown): unknown {
  if (typeof value === 'function') return templates.get(value) ?? Function.prototype.toString.call(value);
  return typeof value === 'string' ? value : undefined;
}

/** It samples each text, as reading all of it would cost more than the rest of a look-up. */
function hashOf(marks: unknown[]): number {
  let hash = marks.length;
  for (const mark of marks) {
    if (typeof mark !== 'string' || mark === '') continue;
    hash = (Math.imul(hash, 31) + mark.length * 128 + mark.charCodeAt(mark.length >> 1)) & 0xfffffff;
  }
  return hash;
}

function isSame(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((mark, index) => mark === b[index]);
}

function forgetColdHalf(): void {
  const uses = [...shapesByHash.values()].flat().map(({ lastUse }) => lastUse);
  const median = uses.sort((a, b) => a - b)[MOST_SHAPES / 2] as number;
  for (const [hash, shapes] of shapesByHash) {
    const warm = shapes.filter(({ lastUse }) => lastUse >= median);
    if (warm.length === 0) shapesByHash.delete(hash);
    else shapesByHash.set(hash, warm);
  }
  count -= MOST_SHAPES / 2;
}
