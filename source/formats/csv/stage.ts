import type { Items } from '../../operators/text/cutter';
import { BoundedCutter } from '../../operators/text/line-cutter';
import type { Stream } from '../../stream/stream';
import { warnOnce } from '../../support/warnings';
import type { Chunk } from '../../text/bytes';
import { Sample } from './layout/sample';
import type { Settings } from './options';
import { Preamble } from './preamble';
import { Table } from './table';

/** Text goes to the preamble, then to the sample that shows the layout, and from there on to the table. */
export class CsvStage extends BoundedCutter<object> {
  private readonly preamble: Preamble;
  private sample: Sample | undefined = undefined;
  private table: Table | undefined = undefined;

  constructor(
    source: Stream<Chunk>,
    private readonly settings: Settings,
  ) {
    super('parseCsv', source, settings);
    const { dialect, given } = settings;
    this.preamble = new Preamble(dialect, given.delimiter, given.skipRows ?? 0);
  }

  protected override get line(): number {
    return this.table?.records.lastLine ?? this.preamble.line;
  }

  protected cut(text: string): Items<object> {
    if (this.table !== undefined) return this.table.read(text);
    return this.addToSample(this.preamble.read(text)) ? this.settle() : [];
  }

  protected override *rest(): Items<object> {
    if (this.table === undefined) this.addToSample(this.preamble.read('', true));
    const { unclosed, line } = this.preamble;
    if (unclosed !== undefined)
      throw this.faultAt('CUT_SHORT', 'starts a record with a quote that is never closed', line, unclosed);
    if (!this.hasFailedLast) this.sample?.end();
    yield* this.settle();
    if (this.table === undefined) return;
    const { records } = this.table;
    if (this.hasFailedLast && records.unfinished !== '')
      throw this.brokenOff(records.line, records.unfinished);
    yield* this.table.end();
  }

  protected override salvage(): Items<object> {
    if (this.table === undefined) this.addToSample(this.preamble.read('', true));
    return this.settle();
  }

  /** Gives true once the sample is complete. */
  private addToSample(text: string): boolean {
    if (text === '') return false;
    this.sample ??= new Sample(this.settings, this.preamble.delimiter, this.preamble.line);
    return this.sample.add(text);
  }

  /** Judges the sample, if there is one, and reads it again as the start of the table. */
  private *settle(): Items<object> {
    const { sample } = this;
    if (sample === undefined) return;
    this.sample = undefined;
    const { layout, doubt } = sample.judge();
    const error = doubt && this.faultAt('AMBIGUOUS_CSV', doubt[0], doubt[1].line, doubt[1].text);
    if (layout === undefined) throw error as Error;
    if (error !== undefined) warnOnce(error.message);
    this.table = new Table(layout, this.preamble.line, this.settings, this);
    for (const text of sample.parts) yield* this.table.read(text);
  }
}
