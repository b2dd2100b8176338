import * as formats from '../../source/formats';
import { subject, type Subjects } from './kit/law-kit';

const bytes = (...texts: string[]) => texts.map((text) => Buffer.from(text));

export const subjects: Subjects = {
  decode: subject({ input: bytes('ab', 'é', 'c'), build: (s) => s.decode(), output: ['ab', 'é', 'c'] }),
  encode: subject({ input: ['a', 'é', 'c'], build: (s) => s.encode(), output: bytes('a', 'é', 'c') }),
  lines: subject({
    input: ['a\nb\nc', 'd\r', '\ne'],
    build: (s) => s.lines(),
    output: ['a', 'b', 'cd', 'e'],
  }),
  chars: subject({ input: ['abc', 'd'], build: (s) => s.chars(), output: ['a', 'b', 'c', 'd'] }),
  join: subject({ build: (s) => s.join('-'), output: ['1-2-3-4-5-6'] }),
  joinBytes: subject({ input: bytes('a', 'bc'), build: (s) => s.joinBytes(), output: bytes('abc') }),
  splitBytes: subject({
    input: bytes('a,b,c', 'd,', 'e'),
    build: (s) => s.splitBytes(','),
    output: bytes('a', 'b', 'cd', 'e'),
  }),
  rechunk: subject({
    input: bytes('abcde', 'fg'),
    build: (s) => s.rechunk(2),
    output: bytes('ab', 'cd', 'ef', 'g'),
  }),
  replace: [
    subject({
      input: ['a--b-', '-c'],
      build: (s) => s.replace('--', '+'),
      output: ['a', '+', 'b', '+', 'c'],
    }),
    subject({ input: ['a1', '2b'], build: (s) => s.replace(/\d+/, '#'), output: ['a', '#', 'b'] }),
  ],
  match: subject({
    input: ['1 2 3 4', '5 6 7'],
    build: (s) => s.match(/\d+/, { maxLength: 2 }).pluck(0),
    output: ['1', '2', '3', '45', '6', '7'],
  }),
  parseCsv: subject({
    input: ['a,b\n1,2\n3', ',4\n', '5,6'],
    build: (s) => s.through(formats.parseCsv()).pluck('b'),
    output: ['2', '4', '6'],
  }),
  parseJsonLines: subject({
    input: ['1\n2\n3', '4\n'],
    build: (s) => s.through(formats.parseJsonLines()),
    output: [1, 2, 34],
  }),
  parseJsonArray: subject({
    input: ['[1,2,3', '4]'],
    build: (s) => s.through(formats.parseJsonArray()),
    output: [1, 2, 34],
  }),
  parseJsonValues: subject({
    input: ['1 [2] 3', '4'],
    build: (s) => s.through(formats.parseJsonValues()),
    output: [1, [2], 34],
  }),
  parseSse: subject({
    input: ['data: a\n\ndata: b\n\nda', 'ta: c\n\n'],
    build: (s) => s.through(formats.parseSse()).pluck('data'),
    output: ['a', 'b', 'c'],
  }),
  formatSse: subject({
    input: ['a', 'b'],
    build: (s) => s.through(formats.formatSse()),
    output: ['data: a\n\n', 'data: b\n\n'],
  }),
  formatCsv: subject({
    input: [[1], [2]],
    build: (s) => s.through(formats.formatCsv()),
    output: ['1\r\n', '2\r\n'],
  }),
  formatJsonLines: subject({
    input: [1, 2],
    build: (s) => s.through(formats.formatJsonLines()),
    output: ['1\n', '2\n'],
  }),
  formatJsonArray: subject({
    input: [1, 2],
    build: (s) => s.through(formats.formatJsonArray()),
    output: ['[\n1', ',\n2', '\n]\n'],
  }),
  formatJsonObject: subject({
    input: ['a', 'b'],
    build: (s) => s.withIndex().through(formats.formatJsonObject()),
    output: ['{\n"0":"a"', ',\n"1":"b"', '\n}\n'],
  }),
  dropUntil: subject({ input: ['a-', '-b', 'c'], build: (s) => s.dropUntil('--'), output: ['b', 'c'] }),
};
