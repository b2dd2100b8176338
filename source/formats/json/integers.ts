// `JSON.parse` rounds an integer beyond 2^53 without a word. This finds such integers in valid JSON.

/** No integer with fewer digits is unsafe. */
const UNSAFE_DIGITS = 16;

const isDigit = (code: number): boolean => code >= 48 && code <= 57;

/** A quick look at every sixteenth character, which spares nearly all text the closer one. */
function hasLongInteger(json: string): boolean {
  for (let index = UNSAFE_DIGITS - 1; index < json.length; index += UNSAFE_DIGITS) {
    if (!isDigit(json.charCodeAt(index))) continue;
    let start = index;
    while (start > 0 && isDigit(json.charCodeAt(start - 1))) start--;
    while (index < json.length && isDigit(json.charCodeAt(index))) index++;
    if (index - start >= UNSAFE_DIGITS && json[start - 1] !== '.' && json[start - 1] !== '"') return true;
  }
  return false;
}

/** The start and end of each integer that is not safe as a number. */
export function unsafeIntegers(json: string): [start: number, end: number][] {
  const found: [number, number][] = [];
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
  if (!hasLongInteger(json)) return undefined;
  return unsafeIntegers(json)
    .map(([start, end]) => json.slice(start, end))
    .find((digits) => !Number.isFinite(Number(digits)) || BigInt(Number(digits)) !== BigInt(digits));
}

/**
 * Gives `value`, which was parsed from `json`, with a `BigInt` for each unsafe integer. The text is parsed
 * again with those in quotes: only there does one result have a number and the other a string.
 */
export function withBigInts(value: unknown, json: string): unknown {
  if (!hasLongInteger(json)) return value;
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
