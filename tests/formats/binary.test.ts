import { deflateSync, gzipSync } from 'node:zlib';
import test from 'ava';
import { parseCsv, parseJsonArray, parseJsonLines, parseJsonValues, parseSse } from '../../source/formats';
import { type Chunks, steadyOutcome } from '../support/chunks';

const bytes = (text: string) => Buffer.from(text, 'latin1');

const files: [Buffer, RegExp][] = [
  [gzipSync('id\n7\n'), /gzip; put it through zlib.createGunzip/],
  [deflateSync('id\n7\n'), /zlib/],
  [bytes('PK\x03\x04\x14\0\n\0'), /a zip archive, as an xlsx workbook is/],
  [bytes('\xd0\xcf\x11\xe0\xa1\xb1'), /xls/],
  [bytes('BZh61AY&SY\n'), /bzip2/],
  [bytes('(\xb5/\xfd\0'), /Zstandard/],
  [bytes('\xff\xfe\0\0a\0\0\0'), /UTF-32/],
  [bytes('\0\0\xfe\xff\0\0\0a'), /UTF-32/],
];

test('compressed and binary input is called what it is, whatever encoding is named', (t) => {
  const legacy = { encoding: 'windows-1252' };
  const readers = [
    parseCsv(),
    parseCsv(legacy),
    parseJsonLines(),
    parseJsonArray(legacy),
    parseJsonValues(),
    parseSse(),
    (source: Chunks) => source.lines(),
  ];
  for (const [file, name] of files) {
    for (const reader of readers) {
      const [error, ...rest] = steadyOutcome(t, file, reader);
      t.regex(String(error), /^INVALID_ENCODING \w+: the input is /);
      t.regex(String(error), name);
      t.deepEqual(rest, []);
    }
  }
});

test('a gzip file that was decoded as text is still called one', (t) => {
  t.regex(
    String(steadyOutcome(t, gzipSync('id\n7\n').toString(), parseCsv())),
    /gzip or zip file that was read as text/,
  );
});

test('text that only begins as such a file does is text', (t) => {
  t.deepEqual(steadyOutcome(t, 'PK,BZh\n1,2\n', parseCsv()), [{ PK: '1', BZh: '2' }]);
  t.deepEqual(steadyOutcome(t, '7', parseJsonValues()), [7]);
});

test('decode reads any bytes in an encoding that is named', (t) => {
  t.is(
    steadyOutcome(t, bytes('PK\x03\x04'), (source) => source.decode({ encoding: 'latin1' }).join(''))[0],
    'PK\x03\x04',
  );
});
