// The main entry installs the methods of the streams that these functions give.
import '../index';

export type { ReadOptions } from '../text/options';
export type { Conversions, ParseCsvOptions } from './csv/options';
export { formatCsv, type FormatCsvOptions } from './format-csv';
export { formatJsonArray, formatJsonLines, formatJsonObject, type FormatJsonOptions } from './format-json';
export type { ParseJsonOptions } from './json/value-parser';
export { type Converters, type CsvRow, type NamedRow, parseCsv } from './parse-csv';
export { parseJsonArray, type ParseJsonArrayOptions, parseJsonLines, parseJsonValues } from './parse-json';
export {
  formatSse,
  parseSse,
  type ParseSseOptions,
  type SseEvent,
  type SseMessage,
  type SsePosition,
} from './sse';
export type { Formatter, Parser } from './step';
