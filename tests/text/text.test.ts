import test from 'ava';
import fc from 'fast-check';
import { _, boom, coded, fail, record } from '../support';
import { type Chunks, encodings, outcomeOf, steadyOutcome, utf16 } from '../support/chunks';
import { seeded } from '../support/properties';

const texts = fc.string({ unit: fc.constantFrom('a', 'b', 'ab', '\n', '\r', 'é', '€', '😀'), maxLength: 12 });
const withoutLastEmpty = (pieces: string[]) => (pieces.at(-1) === '' ? pieces.slice(0, -1) : pieces);
const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');

const models: Record<
  string,
  [build: (source: Chunks) => _.Stream<unknown>, expect: (text: string) => unknown[]]
> = {
  decode: [(s) => s.decode().join(''), (text) => [text]],
  join: [(s) => s.join(''), (text) => [text]],
  encode: [(s) => s.encode().map(hex).join(''), (text) => [hex(Buffer.from(text))]],
  joinBytes: [(s) => s.joinBytes().map(hex), (text) => [hex(Buffer.from(text))]],
  lines: [(s) => s.lines(), (text) => withoutLastEmpty(text.split(/\r\n|\r|\n/))],
  chars: [(s) => s.chars(), (text) => Array.from(text)],
  'replace of a string': [
    (s) => s.replace('aba', '[$&]').join(''),
    (text) => [text.replaceAll('aba', '[$&]')],
  ],
  'replace of a pattern': [
    (s) => s.replace(/(?<=a)(b)(?!\n)|^a|€$|(?<face>😀)/gu, '$2$1$$$<face>$10$3', { maxLength: 2 }).join(''),
    (text) => [text.replaceAll(/(?<=a)(b)(?!\n)|^a|€$|(?<face>😀)/gu, '$2$1$$$<face>$10$3')],
  ],
  'replace of empty matches': [
    (s) => s.replace(/b?/u, (found) => `<${found}>`, { maxLength: 3 }).join(''),
    (text) => [text.replaceAll(/b?/gu, (found) => `<${found}>`)],
  ],
  match: [
    (s) =>
      s.match(/a(b)?(é)?/d, { maxLength: 3 }).map((found) => [found.index, ...found, found.indices?.[1]]),
    (text) =>
      Array.from(text.matchAll(/a(b)?(é)?/dg), (found) => [found.index, ...found, found.indices?.[1]]),
  ],
  'match of a sticky pattern': [
    (s) => s.match(/[ab]/y, { maxLength: 1 }).pluck(0),
    (text) => Array.from(text.matchAll(/[ab]/gy), ([found]) => found),
  ],
  dropUntil: [(s) => s.dropUntil('ba').join(''), (text) => [/ba(.*)/s.exec(text)?.[1] ?? '']],
  'dropUntil, inclusive': [
    (s) => s.dropUntil('ba', { inclusive: true }).join(''),
    (text) => [/ba.*/s.exec(text)?.[0] ?? ''],
  ],
  splitBytes: [
    (s) => s.splitBytes(Buffer.from('aa')).map(String),
    (text) => withoutLastEmpty(text.split('aa')),
  ],
  rechunk: [(s) => s.rechunk(3).map(hex), (text) => hex(Buffer.from(text)).match(/.{1,6}/g) ?? []],
};

for (const [name, [build, expect]] of Object.entries(models)) {
  test(`${name} agrees with strings, wherever the chunks break`, (t) => {
    fc.assert(
      fc.property(texts, (text) => void t.deepEqual(steadyOutcome(t, text, build), expect(text))),
      seeded(80),
    );
  });
}

test('UTF-8 and UTF-16 need no option, with a mark or without', (t) => {
  const text = 'id é\r\n😀\n';
  for (const bytes of [...encodings(text), utf16(text), utf16(text).swap16()])
    t.deepEqual(
      steadyOutcome(t, bytes, (s) => s.lines()),
      ['id é', '😀'],
    );
  t.deepEqual(
    steadyOutcome(t, '\ufeff\ufeffa', (s) => s.lines()),
    ['\ufeffa'],
  );
});

test('bytes that are not text end the stream after what came before, with their place and the way out', (t) => {
  const legacy = Buffer.from('one\ncafé\nthree', 'latin1');
  t.deepEqual(
    steadyOutcome(t, legacy, (s) => s.lines()),
    [
      'one',
      "INVALID_ENCODING lines: byte 7, on line 2, is not valid UTF-8. If the input is whole and is text, name its encoding, as in lines({ encoding: 'windows-1252' })",
    ],
  );
  t.deepEqual(
    steadyOutcome(t, legacy, (s) => s.lines({ encoding: 'windows-1252' })),
    ['one', 'café', 'three'],
  );
  const broken = [
    Buffer.from('a€').subarray(0, 3),
    utf16('\ufeffa\ud83db'),
    utf16('\ufeffab').subarray(0, 5),
  ];
  for (const bytes of broken) {
    for (const build of [(s: Chunks) => s.chars(), (s: Chunks) => s.join(''), (s: Chunks) => s.match(/./)])
      t.regex(
        String(steadyOutcome(t, bytes, build).at(-1)),
        /^INVALID_ENCODING \w+: byte \d .* decode\(\{ encoding/,
      );
  }
});

test('windows-1252 has its euro sign and its quotes', (t) => {
  t.deepEqual(
    steadyOutcome(t, Buffer.of(0x80, 0x93, 0x94), (s) => s.lines({ encoding: 'windows-1252' })),
    ['€“”'],
  );
});

test('text and bytes may be mixed, and anything else is an error in its place', (t) => {
  const mixed = [Buffer.from('a'), 'b', 7 as never, new DataView(Uint8Array.of(99).buffer) as never];
  t.deepEqual(coded(record(_(mixed).chars())), ['a', 'b', 'EXPECTED_TEXT', 'c', _.nil]);
  t.deepEqual(record(_([Buffer.from('é'), null, 1, Symbol()]).join('-')).slice(1), ['é--1', _.nil]);
  t.deepEqual(
    outcomeOf(['\ud83d', Buffer.of(1)], (s) => s.joinBytes().map(hex)),
    ['efbfbd01'],
  );
});

test('a line or piece over maxLength is one error, and the rest is read', (t) => {
  t.deepEqual(
    steadyOutcome(t, 'abc\nabcdefgh\nd\nabcd', (s) => s.lines({ maxLength: 3 })),
    [
      'abc',
      'TOO_LONG lines: line 2 is longer than maxLength (3): "abc"',
      'd',
      'TOO_LONG lines: line 4 is longer than maxLength (3): "abc"',
    ],
  );
  t.deepEqual(
    steadyOutcome(t, 'ab,abcd,c', (s) => s.splitBytes(',', { maxLength: 2 }).map(String)),
    ['ab', 'TOO_LONG splitBytes: piece 2 is longer than maxLength (2)', 'c'],
  );
});

test('an endless line is refused as soon as it is too long', (t) => {
  let reads = 0;
  _.repeatedly(() => (reads++, 'x'.repeat(100)))
    .lines({ maxLength: 1000 })
    .pull((error) => t.like(error, { code: 'STRATH_TOO_LONG' }));
  t.is(reads, 11);
});

test('a match over maxLength ends the stream, and a replacer that throws is an error in its place', (t) => {
  t.deepEqual(
    steadyOutcome(t, 'a aaaa a', (s) => s.match(/a+/, { maxLength: 3 }).pluck(0)),
    ['a', 'TOO_LONG match: the match at index 2 is longer than maxLength (3): "aaaa"'],
  );
  t.deepEqual(record(_(['abc']).replace(/(?<x>b)/, fail)), ['a', boom, 'c', _.nil]);
  t.deepEqual(_(['abc']).replace('b', '$<$&>').join('').toArraySync(), ['a$<b>c']);
});

test('one line of half a million chunks takes linear time', (t) => {
  const readers = [
    (s: Chunks) => s.lines(),
    (s: Chunks) => s.split(),
    (s: Chunks) => s.splitBytes('\n'),
    (s: Chunks) => s.replace(/y/, '').join(''),
  ];
  for (const build of readers) {
    const lengths = (build(_.repeatedly(() => 'xx').take(500_000)) as Chunks).map(({ length }) => length);
    t.deepEqual(lengths.toArraySync(), [1_000_000]);
  }
});
