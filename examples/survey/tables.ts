import type _ from 'strath';

type Row = [name: string, count: number];

/** How often each name occurs, the commonest first. */
export function tally(names: _.Stream<string>): _.Stream<Row> {
  return names
    .reduce(new Map<string, number>(), (counts, name) => counts.set(name, (counts.get(name) ?? 0) + 1))
    .sequence()
    .sortBy(([name, count], [otherName, otherCount]) => otherCount - count || name.localeCompare(otherName));
}

export function table([left, right]: [string, string], rows: Row[]): string {
  const width = rows.reduce((widest, [name]) => Math.max(widest, name.length), left.length);
  const line = (name: string, count: string) => `${name.padEnd(width)}  ${count.padStart(right.length)}\n`;
  return [
    line(left, right),
    line('─'.repeat(width), '─'.repeat(right.length)),
    ...rows.map(([name, count]) => line(printable(name), String(count))),
  ].join('');
}

/** Keeps what was read from a file from breaking a line or commanding the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}
