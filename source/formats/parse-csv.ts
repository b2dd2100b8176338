import type { Conversion, NamedTypes } from './csv/convert';
import { type Conversions, type ParseCsvOptions, settingsOf } from './csv/options';
import { CsvStage } from './csv/stage';
import { type Parser, step } from './step';

/** `Conversions` that are all functions. */
export type Converters = Readonly<Record<string, (text: string) => unknown>>;

/**
 * The type of a converted cell. A named conversion, such as `'number'`, gives `undefined` for a blank cell.
 */
export type Converted<How extends Conversion> = How extends keyof NamedTypes
  ? NamedTypes[How] | undefined
  : How extends (text: string) => infer Result
    ? Result
    : never;

/** A row of a file that has a header. Each column is text unless it is converted. */
export type CsvRow<Convert extends Conversions> = {
  -readonly [Name in keyof Convert]: Converted<Convert[Name]>;
} & Record<string, string>;

/** A row whose columns were named by `columns`. */
export type NamedRow<Name extends string, Convert extends Conversions> = {
  [Key in Name]: Key extends keyof Convert ? Converted<Convert[Key]> : string;
};

/** The options, with the types of some of them narrowed. */
export type OptionsWith<Fixed> = Omit<ParseCsvOptions, keyof Fixed> & Fixed;

/** The `convert` option when it is not given. */
// eslint-disable-next-line @typescript-eslint/no-generated-empty-object-type -- it is meant to have no keys
export type NoConversions = Record<never, never>;

/**
 * Parses CSV into one object for each row, with the header's names as keys.
 *
 * - It detects the delimiter, and skips empty rows and a title above the header.
 * - A first row that is as wide as the table and could be names is the header.
 * - If the file could be read in two ways, a warning or an error names the option to set.
 * - A bad row becomes an error with its line number, and the following rows are still read.
 * - With `header: false`, each row is an array.
 * - It holds the first rows until it knows the layout, and then one row at a time.
 *
 * [Formats](../formats.md#reading-csv) has examples of the options.
 *
 * @signature <Convert extends Conversions>(options?: ParseCsvOptions & { convert?: Convert }): Parser<CsvRow<Convert>>
 * (options: ParseCsvOptions & { header: false }): Parser<string[]>
 * @example
 * import { parseCsv } from 'strath/formats';
 * _(['id;size\n007;', '12\n']).through(parseCsv({ convert: { size: 'number' } })).toArray(console.log);
 * // => [ { id: '007', size: 12 } ]
 */
export function parseCsv<const Name extends string, Convert extends Conversions = NoConversions>(
  options: OptionsWith<{ columns: readonly Name[]; convert?: Convert & Conversions; ragged?: false }>,
): Parser<string extends Name ? CsvRow<Convert> : NamedRow<Name, Convert>>;
export function parseCsv<const Name extends string, Convert extends Conversions = NoConversions>(
  options: OptionsWith<{ columns: readonly Name[]; convert?: Convert & Conversions }>,
): Parser<Partial<string extends Name ? CsvRow<Convert> : NamedRow<Name, Convert>>>;
export function parseCsv<Convert extends Conversions = NoConversions>(
  options: OptionsWith<{ header?: true; convert?: Convert & Conversions; ragged: true }>,
): Parser<Partial<CsvRow<Convert>>>;
export function parseCsv(
  options?: ParseCsvOptions & { header?: true; convert?: undefined },
): Parser<Record<string, string>>;
export function parseCsv<Convert extends Conversions>(
  options: OptionsWith<{ header?: true; convert: Convert }>,
): Parser<CsvRow<Convert>>;
export function parseCsv(options: ParseCsvOptions & { header: false; convert?: undefined }): Parser<string[]>;
export function parseCsv<Convert extends Conversions>(
  options: OptionsWith<{ header: false; convert: Convert }>,
): Parser<(string | Converted<Convert[keyof Convert]>)[]>;
export function parseCsv(options: ParseCsvOptions): Parser<Record<string, unknown> | unknown[]>;
export function parseCsv(options: ParseCsvOptions = {}): Parser<unknown> {
  const settings = settingsOf(options);
  return step((source) => new CsvStage(source, settings));
}
