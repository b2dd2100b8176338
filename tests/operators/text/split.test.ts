import test from 'ava';
import fc from 'fast-check';
import { _, boom, range } from '../../support';
import { failure, testCases } from '../../support/cases';

const bytesOf = (text: string) => [...Buffer.from(text)].map((byte) => Uint8Array.of(byte));

testCases({
  'split cuts at LF and CRLF, and not at CR': [['split'], ['a\nb\r', '\nc\rd'], ['a', 'b', 'c\rd']],
  'split gives an empty string after the last line end': [['split'], ['a\n\n'], ['a', '', '']],
  'split of nothing is nothing': [['split'], [], []],
  'split of an empty chunk is an empty string': [['split'], [''], ['']],
  'split passes errors, and keeps the piece': [['split'], ['a', boom, 'b'], [boom, 'ab']],
  'split decodes characters across chunks, and keeps a byte order mark': [
    ['split'],
    bytesOf('\uFEFFé\r\n😀'),
    ['\uFEFFé', '😀'],
  ],
  'split marks a character that is cut short': [['split'], bytesOf('a€').slice(0, -1), ['a\uFFFD']],
  'split refuses what is neither text nor bytes': [
    ['split'],
    [7, 'a'],
    [failure('EXPECTED_TEXT', 'Expected text or bytes, got number', { value: 7 }), 'a'],
  ],
  'splitBy finds a separator across chunks': [
    ['splitBy', '<->'],
    ['a<', '-', '>b<-'],
    ['a', 'b<-'],
  ],
  'splitBy waits for a match that may go on': [
    ['splitBy', /\s+/],
    ['a ', ' b '],
    ['a', 'b', ''],
  ],
  'splitBy gives captured groups': [
    ['splitBy', /([+-])/],
    ['1+2', '-3'],
    ['1', '+', '2', '-', '3'],
  ],
  'splitBy ignores the g and y flags, and keeps the others': [
    ['splitBy', /x/giy],
    ['aXbxc'],
    ['a', 'b', 'c'],
  ],
  'splitBy an empty string gives code units': [
    ['splitBy', ''],
    ['ab', 'c'],
    ['a', 'b', 'c'],
  ],
  'splitBy a pattern gives an empty string for empty text': [['splitBy', /,/], [''], ['']],
  'splitBy undefined only joins': [['splitBy', undefined], ['a', 'undefined'], ['aundefined']],
  'splitBy takes a number for its text': [['splitBy', 1.5], ['a1.5b125'], ['a', 'b125']],
});

test("splitBy agrees with a string's split wherever the chunks break", (t) => {
  const chunks = fc.array(fc.string({ unit: fc.constantFrom('a', 'b', ',', ' '), minLength: 1 }), {
    minLength: 1,
  });
  const separator = fc.constantFrom(',', 'ab', 'aa', ', ,', '', /,/, / +/, /(,)/, /a,?/, /(?=b)/);
  const property = fc.property(chunks, separator, (texts, by) => {
    t.deepEqual(_(texts).splitBy(by).toArraySync(), texts.join('').split(by));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('splitBy finds a pattern in a piece of many chunks, also one that spans thousands of characters', (t) => {
  const filler = range(50).map(() => 'x'.repeat(100));
  const piece = filler.join('');
  t.deepEqual(
    _([...filler, ',', ';', ...filler])
      .splitBy(/,;/)
      .toArraySync(),
    [piece, piece],
  );
  t.deepEqual(
    _(['a<', ...filler, '>b'])
      .splitBy(/<x*>/)
      .toArraySync(),
    ['a', 'b'],
  );
});
