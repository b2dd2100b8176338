// What a spreadsheet finds in formatCsv's output, also if it splits at another delimiter than the file's.
import test from 'ava';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { formatCsv, type FormatCsvOptions } from '../../source/formats';
import { _ } from '../support';
import { seeded } from '../support/properties';

const written = (rows: unknown[][], options: FormatCsvOptions = {}) =>
  _(rows).through(formatCsv(options)).toArraySync().join('');

/** A cell as it reads back with the file's own delimiter. */
const readBack = (cell: unknown, options: FormatCsvOptions = {}) =>
  parse(written([[0, cell]], options), { delimiter: options.delimiter ?? ',' })[0]?.[1];

test('a formula is escaped after a semicolon, a tab, a line end or a NUL', (t) => {
  const escaped = {
    'x;=1+1;': "x;'=1+1;",
    'x\t@A1\t+B1': "x\t'@A1\t'+B1",
    'x\n=1': "x\n'=1",
    'x; "=1"': `x;' "=1"`,
    'x;-3+A1': "x;'-3+A1",
    '\t=1': "'\t'=1",
    '\0=1': "'\0=1",
    'x;\0=1': "x;'\0=1",
  };
  for (const [cell, text] of Object.entries(escaped)) {
    t.is(readBack(cell), text);
    t.is(readBack(cell, { escapeFormulas: false }), cell);
  }
  t.is(readBack('x,=1', { delimiter: ';' }), "x,'=1");
  t.is(readBack(`x;-${'1'.repeat(300)}+A1`)?.slice(0, 4), "x;'-");
});

test('amounts, items of a list and text after the quoted delimiter are left as they are', (t) => {
  for (const cell of ['a; -3', 'a;-1.5;+2%', 'To do:\n- buy milk\n- rest', 'a;-;b', 'Hello, @ann', 'a=1;b=2'])
    t.is(readBack(cell), cell);
});

test('JSON in a cell has no formula, and keeps its value', (t) => {
  const value = { note: 'x;=1,=2', list: ['@ann', '-a', -1, -2.5e-7] };
  for (const delimiter of [',', ';', '\t']) {
    const json = readBack(value, { delimiter }) ?? '';
    t.deepEqual(JSON.parse(json), value);
    t.notRegex(json.replaceAll(delimiter, ''), /[,;]"?(?:[=@]|-a)/);
  }
});

test('wherever a reader splits, no cell begins with a formula', (t) => {
  const unit = fc.constantFrom('=A1', '@A1', '+A1', '-A1', 'x', ' ', '"', ',', ';', '\t', '\n', '\r', '\0');
  const rows = fc.array(fc.array(fc.string({ unit, maxLength: 5 }), { minLength: 1, maxLength: 3 }));
  const property = fc.property(rows, fc.constantFrom(',', ';', '\t', '|'), (all, delimiter) => {
    const text = written(all, { delimiter });
    const own = parse(text, { delimiter, relaxColumnCount: true, recordDelimiter: '\r\n' }).flat();
    t.deepEqual(
      own.filter((cell) => /^[\s\0]*[-+=@]/.test(cell)),
      [],
    );
    for (const other of ',;\t'.replace(delimiter, '')) {
      const cells = text.split(new RegExp(`[${other}\r\n]`)).slice(1);
      // A quote that the text itself begins with is doubled, and so is no mark of a field.
      t.deepEqual(
        cells.filter((cell) => /^"?[ \0]*[-+=@]/.test(cell)),
        [],
      );
    }
  });
  fc.assert(property, seeded(300));
});
