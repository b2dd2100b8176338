// How the first bytes of a file show its encoding, or that it is not text at all.

/** In a signature, any ASCII character but NUL. */
const ASCII = -1;

export interface Signature {
  start: readonly number[];
  encoding?: string;
  /** What the input is if it cannot be decoded, and what to do, in words that complete "the input is …". */
  refusal?: string;
}

export const isAscii = (byte = 0): boolean => byte > 0 && byte < 0x80;

const bytesOf = (text: string): number[] => Array.from(text, (character) => character.charCodeAt(0));

const compressed = (start: string, name: string, advice = 'decompress it first'): Signature => ({
  start: bytesOf(start),
  refusal: `compressed with ${name}; ${advice}`,
});

const UTF_32 = 'UTF-32, which cannot be decoded; save it as UTF-8';

/** Byte-order marks. That of UTF-32 begins as UTF-16's does, and so comes before it. */
export const MARKS: readonly Signature[] = [
  { start: [0xef, 0xbb, 0xbf], encoding: 'utf-8' },
  { start: [0xff, 0xfe, 0, 0], refusal: UTF_32 },
  { start: [0, 0, 0xfe, 0xff], refusal: UTF_32 },
  { start: [0xff, 0xfe], encoding: 'utf-16le' },
  { start: [0xfe, 0xff], encoding: 'utf-16be' },
];

/** With no mark, UTF-16 shows by every other byte being 0. */
export const UNMARKED: readonly Signature[] = [
  { start: [ASCII, 0, ASCII, 0], encoding: 'utf-16le' },
  { start: [0, ASCII, 0, ASCII], encoding: 'utf-16be' },
];

export const BINARY: readonly Signature[] = [
  compressed(
    '\x1f\x8b',
    'gzip',
    "put it through zlib.createGunzip() or new DecompressionStream('gzip') first",
  ),
  compressed('x\x9c', 'zlib'),
  compressed('(\xb5/\xfd', 'Zstandard'),
  compressed('\xfd7zXZ', 'xz'),
  { ...compressed('', 'bzip2'), start: [...bytesOf('BZh'), ASCII, ...bytesOf('1AY&')] },
  compressed('7z\xbc\xaf', '7-Zip'),
  {
    start: bytesOf('PK\x03\x04'),
    refusal: 'a zip archive, as an xlsx workbook is; unzip it, or save it as CSV',
  },
  { start: bytesOf('\xd0\xcf\x11\xe0'), refusal: 'an xls workbook or another Office file; save it as CSV' },
  { start: bytesOf('PAR1\x15'), refusal: 'a Parquet file, not text' },
];

/** The first signature that the bytes have or, unless they are the last, may yet turn out to have. */
export function signatureOf(
  bytes: Uint8Array,
  signatures: readonly Signature[],
  isLast: boolean,
): Signature | undefined {
  return signatures.find(({ start }) =>
    start.every((byte, index) =>
      index >= bytes.length ? !isLast : byte === ASCII ? isAscii(bytes[index]) : byte === bytes[index],
    ),
  );
}
