import type { Channel } from '../core/channel';
import type { Fault } from '../core/fault';
import { Flag, Note } from '../core/flag';
import { isTrunk, lastOf } from '../core/graph';
import type { Meter, Outcome } from '../core/meter';
import type { Sink } from '../core/protocol';
import { Level, Relay } from '../core/relay';
import { tuning } from '../core/tuning';
import { relayOf } from '../explain/links';
import { Calls } from './calls';
import type { Monitor } from './monitor';
import type { Profiler } from './profiler';
import { observers } from './registry';
import type { Tally } from './tally';

/** Counts a channel's items by its countdown, and has the profiler time those at which that runs out. */
export class ChannelMeter implements Meter {
  /** The stage that the channel belongs to. The network sets this and the next four, before any item passes. */
  tally: Tally | undefined = undefined;
  /** The stage whose code runs when an item is handed over. */
  reader: Tally | undefined = undefined;
  /** True if its items count as sent by its stage. Of a stream's several channels, that holds for one. */
  sends = false;
  /** True if its items count as received by its reader, which is a consumer. */
  delivers = false;
  /** True if it leads to another channel of the same stream. */
  isInternal = false;
  /** Of a relay's output: the streams that are nested in it, whose inner streams send straight here. */
  readonly guests = new Set<ChannelMeter>();
  /** The output of the relay that reads the channel. */
  host: ChannelMeter | undefined = undefined;
  private readonly profiler: Profiler;
  /** What the countdown was when it was last looked at. */
  private armed = 0;
  private untilSample = 0;
  private forCompiler: number;
  private isCompilerDue = false;
  /** The values in this window. */
  private seen = 0;

  constructor(
    readonly monitor: Monitor,
    readonly channel: Channel,
  ) {
    this.profiler = monitor.profiler;
    this.forCompiler = channel.countdown;
    channel.unfuse();
    channel.meter = this;
    channel.note(Note.Monitored);
    this.arm();
  }

  get untilCompiler(): number {
    this.settle();
    return this.forCompiler;
  }

  set untilCompiler(count: number) {
    this.settle();
    this.forCompiler = count;
    this.isCompilerDue = false;
    this.arm();
  }

  /** True if no more items will pass, unless a new reader comes. */
  get isOver(): boolean {
    const { channel } = this;
    if (channel.ended || channel.destroyed || lastOf(channel).leftBy !== undefined) return true;
    return channel.finished && !channel.taken && (this.reader === undefined || !channel.has(Flag.Backlog));
  }

  value<T>(receive: (this: Channel<T>, value: T) => void, value: T): void {
    const { profiler } = this;
    const channel = this.channel as Channel<T>;
    this.monitor.prepare();
    profiler.tick();
    this.settle();
    if (this.isCompilerDue) {
      this.isCompilerDue = false;
      tuning.compile?.(channel);
    }
    if (this.untilSample <= 0) profiler.sample();
    this.arm();
    if (profiler.isTiming) profiler.timeFromNow(this.reader, receive, channel, value);
    else receive.call(channel, value);
  }

  error(receive: (this: Channel, fault: Fault) => void, fault: Fault): void {
    this.monitor.prepare();
    if (this.sends) (this.tally as Tally).errors++;
    if (this.delivers) (this.reader as Tally).errors++;
    for (const guest of this.suppliedGuests()) guest.errors++;
    this.profiler.time(this.reader, receive, this.channel, fault);
  }

  /** What a consumer does with its result is no part of the stream. */
  end(receive: (this: Channel) => void): void {
    this.monitor.prepare();
    this.monitor.mayEnd(this);
    this.profiler.time(this.delivers ? undefined : this.reader, receive, this.channel, undefined);
    this.monitor.look();
  }

  resume(flow: (this: Channel) => void): void {
    if (!this.profiler.isTiming) {
      flow.call(this.channel);
      return;
    }
    this.monitor.prepare();
    this.profiler.time(this.tally, flow, this.channel, undefined);
  }

  connected(sink: Sink<never>): void {
    const { output } = sink;
    this.untilCompiler = tuning.interval;
    // A relay comes and goes with each inner stream.
    if (this.host !== undefined && isRelaying(sink) && output === this.host.channel) return;
    const isShown = output !== undefined && (!isTrunk(sink) || output.stream !== undefined);
    this.monitor.network.changed(this, isShown ? output : undefined);
  }

  leaving(): void {
    this.settle();
    this.host?.settle();
    if (this.isInternal || isRelaying(this.channel.sink)) this.profiler.tick();
    else this.monitor.mayEnd(this);
  }

  branched(branch: Channel): void {
    this.monitor.network.changed(this, branch);
  }

  call<T, Attempt extends object>(
    callback: (value: T, attempt: Attempt) => unknown,
    value: T,
    attempt: Attempt,
    isRetry: boolean,
  ): unknown {
    if (this.profiler.isTiming) this.monitor.prepare();
    const calls = ((this.tally as Tally).calls ??= new Calls());
    calls.running++;
    if (isRetry) calls.retries++;
    if (!this.profiler.isTiming && observers.size === 0) return callback(value, attempt);
    return this.timeCall(calls, attempt, callback.bind(undefined, value, attempt));
  }

  concluded(attempt: object, outcome: Outcome, error?: unknown): void {
    this.profiler.tick();
    this.tally?.calls?.concluded(attempt, this.profiler.clock, outcome, error);
  }

  /** Counts the values that the countdown has seen since it was last looked at. */
  settle(): void {
    const { countdown } = this.channel;
    const passed = this.armed - countdown;
    if (passed === 0) return;
    this.armed = countdown;
    this.untilSample -= passed;
    if (this.forCompiler !== 0 && (this.forCompiler -= passed) === 0) this.isCompilerDue = true;
    this.count(passed);
  }

  count(passed: number): void {
    const { reader, tally } = this;
    this.seen += passed;
    if (tally === undefined) return;
    tally.traffic += passed;
    if (this.sends) tally.values += passed;
    if (this.guests.size > 0) for (const guest of this.suppliedGuests()) guest.values += passed;
    if (reader === undefined) return;
    reader.traffic += passed;
    if (this.delivers) reader.values += passed;
  }

  showEach(): void {
    this.settle();
    this.seen = this.untilSample = 0;
    this.arm();
  }

  /** A channel that was quiet in the window shows its next value, which may be a rare and slow one. */
  rest(factor: number): void {
    this.settle();
    this.untilSample = this.seen * factor;
    this.arm();
  }

  /** Leaves the channel as if it had never been monitored. */
  retire(): void {
    const { channel } = this;
    channel.countdown = this.untilCompiler;
    channel.meter = undefined;
    channel.note(Note.Monitored, false);
    this.armed = channel.countdown;
  }

  private suppliedGuests(): Tally[] {
    const supplied = [...this.guests].filter(
      ({ channel, sends }) => sends && relayOf(channel) === this.channel,
    );
    return supplied.map(({ tally }) => tally as Tally);
  }

  private arm(): void {
    const count = Math.max(this.untilSample, 1);
    this.channel.countdown = this.armed = this.forCompiler === 0 ? count : Math.min(count, this.forCompiler);
  }

  private timeCall(calls: Calls, attempt: object, call: () => unknown): unknown {
    const observed = [];
    let run = call;
    for (const observer of observers) {
      const next = observer.began(this.monitor.placeOf(this.tally as Tally));
      observed.push(next);
      run = next.run.bind(next, run);
    }
    calls.time(attempt, this.profiler.clock.now(), observed);
    return run();
  }
}

export function isRelaying(sink: Sink<never> | undefined): boolean {
  return sink instanceof Relay || sink instanceof Level;
}
