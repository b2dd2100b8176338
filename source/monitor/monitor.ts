import type { Channel } from '../core/channel';
import { backlogOf, type Listing, type StageReport, stateOf } from '../explain/graph';
import type { ChannelMeter } from './channel-meter';
import type { Stats } from './figures';
import { Network } from './network';
import { Profiler } from './profiler';
import { type Observed, observers, type Place, register } from './registry';
import type { Tally } from './tally';

/** Measures the streams that are connected to one. Each of their channels has a meter, which leads here. */
export class Monitor implements Observed {
  readonly network: Network = new Network(this);
  readonly profiler = new Profiler(this.network.tallies, this.network.meters);
  hasStarted = false;
  private readonly reference = new WeakRef(this);
  private startedAt = 0;
  /** When a channel last ended or lost its reader, before all was over. */
  private endedAt = 0;
  /** True if all was over at the last look. A reader that leaves says so first, and is heard of only then. */
  private wasOver = false;

  constructor(
    public name: string,
    channel: Channel,
  ) {
    this.network.adopt(channel);
    this.survey();
    if ([...this.network.meters].some((meter) => !meter.channel.paused)) this.prepare();
  }

  get isOver(): boolean {
    if (!this.hasStarted || this.network.pending.size > 0) return false;
    for (const leaf of this.network.leaves) if (!leaf.isOver) return false;
    return true;
  }

  /** Comes before any demand or item passes a channel. */
  prepare(): void {
    if (!this.hasStarted) {
      this.network.survey(true);
      this.hasStarted = true;
      this.startedAt = this.endedAt = this.profiler.start();
    } else if (this.network.pending.size > 0) {
      this.survey();
    }
  }

  /** A channel is about to end, close or lose its reader, which may be the last that happens. */
  mayEnd({ channel, delivers, tally }: ChannelMeter): void {
    if (!this.hasStarted) return;
    this.profiler.catchUp();
    const { wasOver } = this;
    if (!this.look() || !wasOver) this.endedAt = this.profiler.last;
    const isLast = delivers || channel.onward === undefined || this.network.leaves.has(tally as Tally);
    if (isLast && observers.size > 0) this.tell();
  }

  /** Notes whether all is over, so that nothing later is taken for the end. */
  look(): boolean {
    return (this.wasOver = this.isOver);
  }

  placeOf({ subject }: Tally): Place {
    return { stream: this.name, stage: subject.label ?? subject.name };
  }

  tell(): void {
    this.update();
    for (const tally of this.network.tallies) {
      const { busy, calls, errors, told, values } = tally;
      const retries = calls?.retries ?? 0;
      tally.told = { values, errors, retries, busy };
      const growth = {
        values: values - told.values,
        errors: errors - told.errors,
        retries: retries - told.retries,
        busy: busy - told.busy,
      };
      for (const observer of observers) observer.grew(this.placeOf(tally), growth, calls !== undefined);
    }
  }

  running(): [Place, number][] {
    return [...this.network.tallies].flatMap((tally): [Place, number][] =>
      tally.calls === undefined ? [] : [[this.placeOf(tally), tally.calls.running]],
    );
  }

  stats(): Stats {
    this.update();
    const elapsed = (this.isOver ? this.endedAt : this.profiler.last) - this.startedAt;
    const tallies = this.network.list();
    const ids = new Map(tallies.map((tally, id) => [tally, id]));
    const stages = tallies.map(({ busy, calls, errors, inputs, subject: { label, name }, values }, id) => ({
      id,
      name,
      ...(label !== undefined && { label }),
      inputs: [...inputs].map((input) => ids.get(input) as number).sort((a, b) => a - b),
      values,
      errors,
      busy: elapsed > 0 ? Math.min(busy / elapsed, 1) : 0,
      ...(calls && { running: calls.running, retries: calls.retries, latency: calls.latency }),
    }));
    const busiest = stages.reduce((best, stage) => (stage.busy > best.busy ? stage : best));
    return { name: this.name, elapsed, bottleneck: busiest.busy > 0 ? busiest.id : undefined, stages };
  }

  /** The stages as `explain` shows them, with their figures. */
  listing(): Listing {
    const { stages, ...summary } = this.stats();
    const tallies = this.network.list();
    const ids = new Map<unknown, number>(tallies.map((tally, id) => [tally, id]));
    return {
      summary,
      stages: stages.map((stage) => ({ ...stage, ...statusOf(tallies[stage.id] as Tally) })),
      idOf: ({ meter }) => ids.get((meter as ChannelMeter | undefined)?.tally),
    };
  }

  private survey(): void {
    register(this.reference);
    this.network.survey();
  }

  private update(): void {
    if (this.network.pending.size > 0) this.survey();
    if (this.hasStarted && !this.look()) this.profiler.catchUp();
    for (const meter of this.network.meters) meter.settle();
  }
}

export function monitorOf({ meter }: Channel): Monitor | undefined {
  return (meter as ChannelMeter | undefined)?.monitor;
}

function statusOf({
  feeds,
  isConsumer,
  meters,
  subject,
}: Tally): Pick<StageReport, 'state' | 'backlog' | 'site'> {
  const channels = [...(isConsumer ? feeds : meters)].map(({ channel }) => channel);
  const speaker = isConsumer ? channels.at(-1) : [...meters].find(({ sends }) => sends)?.channel;
  return {
    state: speaker === undefined ? 'ended' : stateOf(speaker),
    backlog: isConsumer ? 0 : channels.reduce((sum, channel) => sum + backlogOf(channel), 0),
    ...(subject.site !== undefined && { site: subject.site }),
  };
}
