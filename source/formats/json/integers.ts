// `JSON.parse` rounds an integer beyond 2^53 without a word. This finds such integers in valid JSON.

/** Nearly all text fails this test, and is spared the closer look. */
const MAY_HAVE_ONE = /(?:^|[^\d."])\d{16}/;

/** The start and end of each integer that is not safe as a number. */
export function unsafeIntegers(json: string): [start: number, end: number][] {
  const found: [number, number][] = [];
  if (!MAY_HAVE_ONE.test(json)) return found;
  const token = /"|-?\d[\d.eE+-]*/g;
  for (let match; (match = token.exec(json)) !== null;) {
    const [text] = match;
    if (text === '"') token.lastIndex = stringEnd(json, token.lastIndex);
    else if (/^-?\d{16,}$/.test(text) && !Number.isSafeInteger(Number(text)))
      found.push([match.index, token.lastIndex]);
  }
  return found;
}

function stringEnd(json: string, from: number): number {
  let index = from;
  for (; json.charAt(index) !== '"'; index++) if (json.charAt(index) === '\\') index++;
  return index + 1;
}

/** The first integer that `JSON.parse` changes, if there is one. */
export function roundedInteger(json: string): string | undefined {
  return unsafeIntegers(json)
    .map(([start, end]) => json.slice(start, end))
    .find((digits) => !Number.isFinite(Number(digits)) || BigInt(Number(digits)) !== BigInt(digits));
}

/**
 * Gives `value`, which was parsed from `json`, with a `BigInt` for each unsafe integer. The text is parsed
 * again with those in quotes: only there does one result have a number and the other a string.
 */
export function withBigInts(value: unknown, json: string): unknown {
  let quoted = '';
  let from = 0;
  for (const [start, end] of unsafeIntegers(json)) {
    quoted += `${json.slice(from, start)}"${json.slice(start, end)}"`;
    from = end;
  }
  return from === 0 ? value : merge(value, JSON.parse(quoted + json.slice(from)));
}

function merge(value: unknown, twin: unknown): unknown {
  if (typeof value === 'number' && typeof twin === 'string') return BigInt(twin);
  if (typeof value !== 'object' || value === null) return value;
  const [members, twins] = [value, twin] as [Record<string, unknown>, Record<string, unknown>];
  for (const key of Object.keys(members)) members[key] = merge(members[key], twins[key]);
  return value;
}
