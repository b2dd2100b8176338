import type { Latency } from './histogram';

/** What has been measured of one stage. */
export interface Figures {
  /** How many values it has sent, or as a consumer received. */
  values: number;
  /** How many errors it has sent, or as a consumer received. */
  errors: number;
  /** The share of `elapsed`, from 0 to 1, in which the stream waited for this stage. */
  busy: number;
  /** Of a stage that makes async calls: how many are under way. */
  running?: number;
  /** Of a stage that makes async calls: how many attempts were not the first for their value. */
  retries?: number;
  /** Of a stage that makes async calls: how long an attempt takes, without its wait for a limiter. */
  latency?: Latency;
}

/** One stage of a monitored stream: a stream or a consumer. */
export interface StageStats extends Figures {
  /** Its index in `stages`. */
  id: number;
  /** The source, operator or consumer. */
  name: string;
  /** The label from `named`. */
  label?: string;
  /** The `id` of each stream that it reads. */
  inputs: number[];
}

/** The result of `stats`. */
export interface Stats {
  /** The name that `monitor` was given. */
  name: string;
  /** The milliseconds from the first read until now, or until the end. */
  elapsed: number;
  /** The `id` of the busiest stage, once any has been busy. */
  bottleneck: number | undefined;
  /** Each comes after the streams that it reads. */
  stages: StageStats[];
}
