/** Percentiles of a stage's calls, in milliseconds. All are 0 until a call has finished. */
export interface Latency {
  p50: number;
  p99: number;
  max: number;
}

/** Buckets for each doubling, so the middle of one is within 2.2% of all that it holds. */
const STEPS = 16;

/** A microsecond. */
const SHORTEST = 0.001;

/** Counts durations in buckets of one relative width, of which there can be only a few hundred. */
export class Histogram {
  private readonly counts = new Map<number, number>();
  private total = 0;
  private least = Infinity;
  private most = 0;

  add(duration: number, count: number): void {
    const bucket = Math.floor(Math.log2(Math.max(duration, SHORTEST)) * STEPS);
    this.counts.set(bucket, (this.counts.get(bucket) ?? 0) + count);
    this.total += count;
    this.least = Math.min(this.least, duration);
    this.most = Math.max(this.most, duration);
  }

  get latency(): Latency {
    return { p50: this.at(0.5), p99: this.at(0.99), max: this.most };
  }

  private at(share: number): number {
    let below = 0;
    for (const [bucket, count] of [...this.counts].sort(([a], [b]) => a - b)) {
      below += count;
      if (below >= share * this.total)
        return Math.min(Math.max(2 ** ((bucket + 0.5) / STEPS), this.least), this.most);
    }
    return 0;
  }
}
