// The main entry installs the methods of the streams that these functions give.
import '../index';

export type { ReadOptions } from '../text/options';
export { formatCsv, type FormatCsvOptions } from './format-csv';
export { formatJsonArray, formatJsonLines, formatJsonObject } from './format-json';
export { type Converters, type CsvRow, parseCsv, type ParseCsvOptions } from './parse-csv';
export { parseJsonArray, parseJsonLines } from './parse-json';
export type { Formatter, Parser } from './step';
