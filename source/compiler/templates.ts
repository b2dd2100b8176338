import { Flag } from '../core/flag';
import type { Sink } from '../core/protocol';
import { Relay } from '../core/relay';
import { Inlet } from '../core/stage';
import { FilterStage } from '../operators/filter';
import { MapStage } from '../operators/map';
import { Fold, ReduceStage, ScanStage } from '../operators/reduce';
import { DirectReader } from '../operators/sequence';
import { SliceStage } from '../operators/slice';
import { EachStage } from '../sinks/each';

// The text of `Channel.send`, and of some stages' `value` methods. It reads and writes the same
// fields in the same order, so whatever a callback does in mid-run, it finds the state that the
// plain stages would have left. No text but this ever gets into the code.

/** Gives the code that handles `value` in stage number `n`, given the code that sends `value` on. */
type Template = (n: number, send: string) => string;

const IS_NIL = "typeof value === 'object' && value === nil";

const sendOrFinish: Template = (n, send) => `if (${IS_NIL}) output${n}.finish(); else { ${send} }`;

const fold: Template = (n, then) => `
  try { value = callback${n}(stage${n}.box.memo, value); }
  catch (error) { output${n}.finishWith(error); break step${n}; }
  stage${n}.box.memo = value;
  ${then}`;

const passOn: Template = (_n, send) => send;

const map: Template = (n, send) => `
  try { value = callback${n}(value); } catch (error) { output${n}.fail(error); break step${n}; }
  ${sendOrFinish(n, send)}`;

const filter: Template = (n, send) => `
  try { if (!callback${n}(value)) break step${n}; } catch (error) { output${n}.fail(error); break step${n}; }
  ${send}`;

const slice: Template = (n, send) => `
  try { if (stage${n}.index++ >= stage${n}.from) { ${send} } }
  finally { if (stage${n}.index >= stage${n}.to) output${n}.finish(); }`;

const each: Template = (n) => `try { callback${n}(value); } catch (error) { stage${n}.threw(error); }`;

/** The stages that pass values on, so that a run goes on past them. */
const LINKS = new Map<unknown, Template>([
  [MapStage, map],
  [FilterStage, filter],
  [ScanStage, (n, send) => fold(n, sendOrFinish(n, send))],
  [SliceStage, slice],
  [Relay, passOn],
  [Inlet, passOn],
  [DirectReader, passOn],
]);

/** The stages with which a run ends. Any other sink ends it too, and is simply called. */
const ENDS = new Map<unknown, Template>([
  [ReduceStage, (n) => fold(n, '')],
  [EachStage, each],
]);

export function isLink(sink: Sink<unknown>): boolean {
  return LINKS.has(sink.constructor);
}

/** Goes into the next sink, whose code is `next`. Anything unusual is left to the channel itself. */
const send: Template = (n, next) => `
  const flags = output${n}.flags;
  if (output${n}.sink !== stage${n + 1}) { input.cool(); output${n}.send(value); }
  else if ((flags & ${Flag.Blocked | Flag.Again}) !== 0) output${n}.send(value);
  else {
    output${n}.flags = flags | ${Flag.Busy};
    try { ${next} } catch (error) { output${n}.flags &= ${~Flag.Busy}; throw error; }
    if (output${n}.flags === (flags | ${Flag.Busy})) output${n}.flags = flags;
    else if (((output${n}.flags &= ${~Flag.Busy}) & ${Flag.Again}) !== 0) output${n}.run();
  }`;

/** The body of a function that gives the `Factory` for runs like this one. */
export function writeFactory(run: readonly Sink<unknown>[]): string {
  const handle = run.reduceRight((next, { constructor }, n) => {
    const code = next === '' ? ENDS.get(constructor)?.(n, '') : LINKS.get(constructor)?.(n, send(n, next));
    return `step${n}: { ${code ?? `stage${n}.value(value);`} }`;
  }, '');
  const forEachStage = (write: (n: number) => string): string => run.map((_sink, n) => write(n)).join('\n');
  const names = forEachStage(
    (n) => `const stage${n} = run[${n}], { callback: callback${n}, output: output${n} } = stage${n};`,
  );
  // In a class that only ever holds numbers, a running total is kept in place and not made anew.
  const boxed = (write: (n: number) => string): string =>
    forEachStage((n) => (run[n] instanceof Fold ? write(n) : ''));
  return `'use strict';
    ${boxed((n) => `class Box${n} { constructor(memo) { this.memo = memo; } }`)}
    function readArray(cursor, input, run, nil) {
      ${names}
      const { items } = cursor, { flags, shortcut } = input;
      let { index } = cursor;
      while (index < items.length && input.flags === flags && input.shortcut === shortcut) {
        let value = items[index];
        if (${IS_NIL}) break;
        cursor.index = ++index;
        ${handle}
      }
    }
    return (input, run, nil) => {
      ${names}
      ${boxed((n) => `stage${n}.box = new Box${n}(stage${n}.box.memo);`)}
      return { value(value) { ${handle} }, readArray: (cursor) => readArray(cursor, input, run, nil) };
    };`;
}
