// Stands in for Papa Parse, which is no longer installed, in the build of 0.1.0. That release found the
// layout and the records itself, and used the package only to cut well-quoted records into fields.
import { parse } from 'csv-parse/sync';

export class Parser {
  constructor(private readonly options: { delimiter: string }) {}

  parse(text: string) {
    const { delimiter } = this.options;
    return {
      data: parse(text, { delimiter, recordDelimiter: '\n', relaxColumnCount: true, relaxQuotes: true }),
    };
  }
}
