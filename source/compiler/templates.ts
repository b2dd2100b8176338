import { Flag } from '../core/flag';
import { Relay } from '../core/relay';
import { Inlet } from '../core/stage';
import { ReduceStage, ScanStage } from '../operators/aggregating/reduce';
import { DirectReader } from '../operators/combining/sequence';
import { FilterStage } from '../operators/transforming/filter';
import { MapStage } from '../operators/transforming/map';
import { SliceStage } from '../operators/transforming/slice';
import { EachStage } from '../sinks/each';

// The text of `Channel.send`, and of some stages' `value` methods. It reads and writes the same
// fields in the same order, so whatever a callback does in mid-run, it finds the state that the
// plain stages would have left. No text but this ever gets into the code.

/** Gives the code that handles `value` in stage number `n`, given the code that sends `value` on. */
type Template = (n: number, send: string) => string;

export const IS_NIL = "typeof value === 'object' && value === nil";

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
export const LINKS = new Map<unknown, Template>([
  [MapStage, map],
  [FilterStage, filter],
  [ScanStage, (n, send) => fold(n, sendOrFinish(n, send))],
  [SliceStage, slice],
  [Relay, passOn],
  [Inlet, passOn],
  [DirectReader, passOn],
]);

/** The stages with which a run ends. Any other sink ends it too, and is simply called. */
export const ENDS = new Map<unknown, Template>([
  [ReduceStage, (n) => fold(n, '')],
  [EachStage, each],
]);

/** Goes into stage number `n`, whose code is `handle`. Anything unusual is left to the channel itself. */
export const sendTo: Template = (n, handle) => `
  const flags = channel${n}.flags;
  if (channel${n}.sink !== stage${n}) { input.cool(); channel${n}.send(value); }
  else if ((flags & ${Flag.Blocked | Flag.Again}) !== 0) channel${n}.send(value);
  else {
    channel${n}.flags = flags | ${Flag.Busy};
    try { ${handle} } catch (error) { channel${n}.flags &= ${~Flag.Busy}; throw error; }
    if (channel${n}.flags === (flags | ${Flag.Busy})) channel${n}.flags = flags;
    else if (((channel${n}.flags &= ${~Flag.Busy}) & ${Flag.Again}) !== 0) channel${n}.run();
  }`;

/** A hub that has only branches, given the code that sends `value` to each. */
export const share = (n: number, sends: string[]): string => `
  if (stage${n}.receivers !== receivers${n} || output${n}.sink !== undefined || stage${n}.recent !== undefined) {
    input.cool();
    stage${n}.value(value);
  } else {
    const shared = value;
    let index = 0;
    try { ${sends.map((send) => `index++; value = shared; { ${send} }`).join('\n')} }
    finally { while (index < ${sends.length}) receivers${n}[index++].send(shared); }
    stage${n}.lifecycle.value(shared);
  }`;
