import type { Attributes, BatchObservableResult, Meter, Observable } from '@opentelemetry/api';
import { liveMonitors, type Place, type Totals } from '../monitor/registry';
import { attributesOf } from './attributes';

/** The sums for all stages of one name, in all streams of one name. */
interface Series extends Totals {
  readonly attributes: Attributes;
  makesCalls: boolean;
  running: number;
}

/** Reads the monitors when the metrics are collected, so that a value costs nothing more. */
export class StageMetrics {
  private readonly series = new Map<string, Series>();
  private readonly instruments: Record<keyof Totals | 'running', Observable>;

  constructor(private readonly meter: Meter) {
    const counter = (name: string, unit: string, description: string): Observable =>
      meter.createObservableCounter(`strath.stage.${name}`, { unit, description });
    this.instruments = {
      values: counter('values', '{value}', 'The values that a stage has sent, or a consumer received'),
      errors: counter('errors', '{error}', 'The errors that a stage has sent, or a consumer received'),
      retries: counter('retries', '{attempt}', 'The attempts that were not the first for their value'),
      busy: counter('busy', 's', 'The time in which the stream waited for the stage'),
      running: meter.createObservableUpDownCounter('strath.stage.running', {
        unit: '{call}',
        description: 'The async calls that are under way',
      }),
    };
    meter.addBatchObservableCallback(this.collect, Object.values(this.instruments));
  }

  grew(place: Place, growth: Totals, makesCalls: boolean): void {
    const series = this.seriesOf(place);
    for (const name of ['values', 'errors', 'retries', 'busy'] as const) series[name] += growth[name];
    series.makesCalls ||= makesCalls;
  }

  stop(): void {
    this.meter.removeBatchObservableCallback(this.collect, Object.values(this.instruments));
  }

  private readonly collect = (result: BatchObservableResult): void => {
    const { instruments } = this;
    for (const series of this.series.values()) series.running = 0;
    for (const monitor of liveMonitors()) {
      monitor.tell();
      for (const [place, count] of monitor.running()) this.seriesOf(place).running += count;
    }
    for (const { attributes, busy, errors, makesCalls, retries, running, values } of this.series.values()) {
      result.observe(instruments.values, values, attributes);
      result.observe(instruments.errors, errors, attributes);
      result.observe(instruments.busy, busy / 1000, attributes);
      if (!makesCalls) continue;
      result.observe(instruments.retries, retries, attributes);
      result.observe(instruments.running, running, attributes);
    }
  };

  private seriesOf(place: Place): Series {
    const key = JSON.stringify([place.stream, place.stage]);
    let series = this.series.get(key);
    if (series === undefined) {
      series = {
        attributes: attributesOf(place),
        makesCalls: false,
        values: 0,
        errors: 0,
        retries: 0,
        busy: 0,
        running: 0,
      };
      this.series.set(key, series);
    }
    return series;
  }
}
