import type { Conversion, NamedTypes } from './csv/convert';
import { type Conversions, type ParseCsvOptions, settingsOf } from './csv/options';
import { CsvStage } from './csv/stage';
import { type Parser, step } from './step';

/** `Conversions` that are all functions. */
export type Converters = Readonly<Record<string, (text: string) => unknown>>;

/** What a conversion makes of a cell. A named one makes `undefined` of a blank cell. */
export type Converted<How extends Conversion> = How extends keyof NamedTypes
  ? NamedTypes[How] | undefined
  : How extends (text: string) => infer Result
    ? Result
    : never;

/** A row under a header: text in every column that is not converted. */
export type CsvRow<Convert extends Conversions> = {
  -readonly [Name in keyof Convert]: Converted<Convert[Name]>;
} & Record<string, string>;

/** A row whose columns were named by `columns`. */
export type NamedRow<Name extends string, Convert extends Conversions> = {
  [Key in Name]: Key extends keyof Convert ? Converted<Convert[Key]> : string;
};

/** The options, with the types of some of them narrowed. */
export type OptionsWith<Fixed> = Omit<ParseCsvOptions, keyof Fixed> & Fixed;

// eslint-disable-next-line @typescript-eslint/no-generated-empty-object-type -- it is meant to have no keys
export type NoConversions = Record<never, never>;

/**
 * Reads CSV, and gives each row as an object whose keys are the names in the header.
 *
 * It finds the delimiter, and skips a title and empty rows. A file that could be read in two ways gives
 * an error that names the option to set. A bad row becomes an error with its line number, and the rest
 * is read. With `header: false`, rows are arrays. Holds one record, after the rows that show the layout.
 * [Formats](../formats.md#reading-csv) has the options.
 *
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
