interface Terminal {
  isTTY?: boolean;
  columns?: number;
  rows?: number;
  bytesWritten?: number;
  write(text: string): unknown;
}

function streams(): { stdout?: Terminal; stderr?: Terminal } {
  return (globalThis as { process?: { stdout?: Terminal; stderr?: Terminal } }).process ?? {};
}

/** stderr, if that is a terminal. */
export function terminal(): Terminal | undefined {
  const { stderr } = streams();
  return stderr?.isTTY === true ? stderr : undefined;
}

/** A size is 0 on a terminal that has not been given one. */
export function sizeOf({ columns = 0, rows = 0 }: Terminal): [width: number, height: number] {
  // A line that wrapped, or scrolled out of sight, could not be drawn over.
  return [(columns || 80) - 1, (rows || 24) - 1];
}

/** Draws lines over those that it drew last, unless the program has printed since, which must not be wiped out. */
export class Screen {
  private height = 0;
  private width = 0;
  private printed = 0;

  /** True if what it drew last is still the last that was printed. */
  get isIntact(): boolean {
    return this.height > 0 && this.printed === printed();
  }

  draw(target: Terminal, lines: string[]): void {
    const [width] = sizeOf(target);
    // A terminal that has got narrower has wrapped the old lines in a way of its own.
    const back = this.isIntact && width >= this.width ? `\x1b[${this.height}A\r` : '';
    // Wrapping is off meanwhile, as terminals differ on how wide some characters are.
    target.write(`${back}\x1b[?7l${lines.map((line) => `\x1b[2K${line}\n`).join('')}\x1b[J\x1b[?7h`);
    this.height = lines.length;
    this.width = width;
    this.printed = printed();
  }
}

function printed(): number {
  const { stdout, stderr } = streams();
  return (stderr?.bytesWritten ?? 0) + (stdout?.isTTY === true ? (stdout.bytesWritten ?? 0) : 0);
}
