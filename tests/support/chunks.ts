import type { ExecutionContext } from 'ava';
import { _, record } from '.';

export type Chunks = _.Stream<string | Uint8Array>;

/** The same bytes whole, one at a time, and cut in two at every place. */
export function cuttings(input: string | Uint8Array): Uint8Array[][] {
  const bytes = Buffer.from(input);
  const halves = Array.from(bytes, (_byte, index) => [bytes.subarray(0, index), bytes.subarray(index)]);
  return [[bytes], Array.from(bytes, (byte) => Uint8Array.of(byte)), ...halves];
}

/** All that an operator gives, with each error as its code and message. */
export function outcomeOf(
  chunks: (string | Uint8Array)[],
  build: (source: Chunks) => _.Stream<unknown>,
): unknown[] {
  return record(build(_(chunks)))
    .filter((item) => item !== _.nil)
    .map((item) =>
      item instanceof Error ? `${String(Reflect.get(item, 'code')).slice(7)} ${item.message}` : item,
    );
}

/** Gives the outcome, having checked that it is the same wherever the input is cut. */
export function steadyOutcome(
  t: ExecutionContext,
  input: string | Uint8Array,
  build: (source: Chunks) => _.Stream<unknown>,
) {
  const outcomes = cuttings(input).map((chunks) => outcomeOf(chunks, build));
  if (typeof input === 'string') outcomes.push(outcomeOf([input], build), outcomeOf(input.split(''), build));
  const [first] = outcomes as [unknown[]];
  const text = JSON.stringify(first);
  t.deepEqual(outcomes.find((outcome) => JSON.stringify(outcome) !== text) ?? first, first);
  return first;
}

export const utf16 = (text: string) => Buffer.from(text, 'utf16le');

/** The ways in which one text is commonly saved. */
export function encodings(text: string): Buffer[] {
  const marked = `\ufeff${text}`;
  return [Buffer.from(text), Buffer.from(marked), utf16(marked), utf16(marked).swap16()];
}
