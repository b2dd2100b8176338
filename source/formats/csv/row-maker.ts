/** Makes an object of the fields from `start` on. */
export type RowMaker = (fields: readonly string[], start: number) => Record<string, string>;

/** Wider objects are hash tables to the JavaScript engine, however they are made. */
const MOST_COLUMNS = 250;

/** Files with the same header share a maker, so that their rows have one shape and the code stays warm. */
const makers = new Map<string, RowMaker>();
const MOST_MAKERS = 64;

let compiledCount = 0;
let mayCompile = true;

export function plainRowMaker(names: readonly string[]): RowMaker {
  // Each name is an own property already, so that assigning to `__proto__` sets no prototype.
  const emptyRow: Record<string, string> = Object.fromEntries(names.map((name) => [name, '']));
  return (fields, start) => {
    const row = { ...emptyRow };
    for (let index = 0; index < names.length; index++)
      row[names[index] as string] = fields[start + index] as string;
    return row;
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
  if (!mayCompile || names.length > MOST_COLUMNS || names.some((name) => name in Object.prototype))
    return undefined;
  const maker = cachedRowMaker(names) ?? compile(names);
  if (maker === undefined) return undefined;
  makers.set(JSON.stringify(names), maker);
  if (makers.size > MOST_MAKERS) makers.delete(makers.keys().next().value as string);
  return maker;
}

/** The code depends on the number of names alone: the names themselves are passed in as values. */
function compile(names: readonly string[]): RowMaker | undefined {
  const keys = names.map((_name, index) => `key${index}`);
  const assignments = keys.map((key, index) => `this[${key}] = fields[start + ${index}];`);
  // Engines share what they learn between equal texts, so each gets a number.
  const code = `'use strict';
    const [${keys.join()}] = names;
    function Row(fields, start) { ${assignments.join(' ')} }
    Row.prototype = Object.prototype;
    return (fields, start) => new Row(fields, start); // ${compiledCount++}`;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- made of fixed text and numbers alone
    return (new Function('names', code) as (names: readonly string[]) => RowMaker)(names.map(asKey));
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    // A browser reports each refusal to the site's owner, so there is no second try.
    mayCompile = false;
    return undefined;
  }
}

/** The same text as the engine keeps it for property names. An assignment by any other copy stays slow. */
const asKey = (name: string): string => Object.keys({ [name]: true })[0] as string;
