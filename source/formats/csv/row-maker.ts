import { tuning } from '../../core/tuning';

type Row = Record<string, string>;

/** Makes the objects of one header. */
export interface RowMaker {
  /** Takes the fields from `start` on. */
  fromFields: (fields: readonly string[], start: number) => Row;
  /** Only generated code has this. */
  fromLine?: FromLine;
}

/** Cuts a line that has no quotes straight into an object. Gives nothing if its width is wrong. */
export type FromLine = (text: string, start: number, end: number, delimiter: string) => Row | undefined;

/** Wider objects are hash tables to the JavaScript engine, however they are made. */
const MOST_COLUMNS = 250;

/** Files with the same header share a maker, so that their rows have one shape and the code stays warm. */
const makers = new Map<string, RowMaker>();
const MOST_MAKERS = 64;

let compiledCount = 0;

export function plainRowMaker(names: readonly string[]): RowMaker {
  // Each name is an own property already, so that assigning to `__proto__` sets no prototype.
  const emptyRow: Row = Object.fromEntries(names.map((name) => [name, '']));
  return {
    fromFields(fields, start) {
      const row = { ...emptyRow };
      for (let index = 0; index < names.length; index++)
        row[names[index] as string] = fields[start + index] as string;
      return row;
    },
  };
}

export function cachedRowMaker(names: readonly string[]): RowMaker | undefined {
  return names.length > MOST_COLUMNS ? undefined : makers.get(JSON.stringify(names));
}

/**
 * Gives a maker with one assignment for each column, which the engine can optimise as it cannot a loop.
 * Gives nothing where code generation is forbidden, or would not help.
 */
export function compiledRowMaker(names: readonly string[]): RowMaker | undefined {
  if (
    !tuning.mayGenerateCode ||
    names.length > MOST_COLUMNS ||
    names.some((name) => name in Object.prototype)
  )
    return undefined;
  const maker = cachedRowMaker(names) ?? compile(names);
  if (maker === undefined) return undefined;
  makers.set(JSON.stringify(names), maker);
  if (makers.size > MOST_MAKERS) makers.delete(makers.keys().next().value as string);
  return maker;
}

function compile(names: readonly string[]): RowMaker | undefined {
  // Engines share what they learn between equal texts, so each gets a number.
  const code = `${codeFor(names.length)} // ${compiledCount++}`;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- made of fixed text and numbers alone
    return (new Function('names', code) as (names: readonly string[]) => RowMaker)(names.map(asKey));
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    // A browser reports each refusal to the site's owner, so there is no second try.
    tuning.mayGenerateCode = false;
    return undefined;
  }
}

/** The code depends on the number of columns alone: their names are passed to it as values. */
function codeFor(width: number): string {
  const each = (write: (index: number) => string, count = width) =>
    Array.from({ length: count }, (_column, index) => write(index));
  const fields = each((index) => `field${index}`).join();
  const cutField = (index: number) => `
    next = text.indexOf(delimiter, start);
    if (next === -1 || next >= end) return undefined;
    const field${index} = text.slice(start, next);
    start = next + 1;`;
  return `'use strict';
    const [${each((index) => `key${index}`).join()}] = names;
    function Row(${fields}) { ${each((index) => `this[key${index}] = field${index};`).join(' ')} }
    Row.prototype = Object.prototype;
    return {
      fromFields: (fields, start) => new Row(${each((index) => `fields[start + ${index}]`).join()}),
      fromLine(text, start, end, delimiter) {
        let next;
        ${each(cutField, width - 1).join('')}
        next = text.indexOf(delimiter, start);
        if (next !== -1 && next < end) return undefined;
        const field${width - 1} = text.slice(start, end);
        return new Row(${fields});
      },
    };`;
}

/** The same text as the engine keeps it for property names. An assignment by any other copy stays slow. */
const asKey = (name: string): string => Object.keys({ [name]: true })[0] as string;
