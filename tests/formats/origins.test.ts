import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import type { Fault } from '../../source/core/fault';
import { PassThrough } from '../../source/core/stage';
import * as formats from '../../source/formats';
import { Stream } from '../../source/stream/stream';
import { _ } from '../support';

/** Gives, for each error, the value that caused it, or `'none'`. */
class Origins extends PassThrough<unknown> {
  override value(): void {}

  override error({ origin }: Fault): void {
    this.output.send(origin === undefined ? 'none' : origin.value);
  }
}

const originsOf = (input: string | Buffer, parser: formats.Parser<unknown>) =>
  new Stream(new Origins('origins', _([input]).through(parser))).toArraySync();

test('an error that a record caused has the whole record as its origin', (t) => {
  const records = ['1', '1,"2\n"x', `${'long '.repeat(20)},many`];
  for (const before of [1, 100]) {
    const text = `a,b\r\n${'0,0\r\n'.repeat(before)}${records.join('\r\n')}\r\n`;
    t.deepEqual(originsOf(text, formats.parseCsv({ convert: { b: 'number' } })), records);
  }
  t.deepEqual(originsOf('1\n{a}\n', formats.parseJsonLines()), ['{a}']);
  t.deepEqual(originsOf('[1,{a}]', formats.parseJsonArray()), ['{a}']);
  t.deepEqual(originsOf('1 {a}', formats.parseJsonValues()), ['{a}']);
});

test('an error of the file as a whole has no origin', (t) => {
  const files = [
    'a,b\n1,"2',
    Buffer.from('a,é\n', 'latin1'),
    gzipSync('a'),
    'a,b;c\nd,e;f\n',
    '"a"b,c\n1,2\n',
  ];
  for (const file of files) t.deepEqual(originsOf(file, formats.parseCsv()), ['none']);
  t.deepEqual(originsOf('[1,{', formats.parseJsonArray()), ['none']);
  t.deepEqual(originsOf('data: a\n', formats.parseSse()), ['none']);
});

test('each writer ends when its source is one that has to be closed', async (t) => {
  for (const format of [
    formats.formatCsv,
    formats.formatJsonLines,
    formats.formatJsonArray,
    formats.formatSse,
  ]) {
    const parts = await _<{ data: string }>(Readable.from([{ data: 'kept' }]))
      .through(format())
      .toArray();
    t.regex(parts.join(''), /kept/);
  }
});
