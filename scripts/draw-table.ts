// Makes the README's picture: runs a small job with its live table, and writes one real frame of that as an SVG.
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import _ from '../source';
import { ROOT } from './support/commands';

const [CELL_WIDTH, LINE_HEIGHT, MARGIN] = [8.4, 21, 16];
const ORDERS = 600;

async function runJob(): Promise<void> {
  const declined = new Set<number>();
  const charge = async (id: number): Promise<number> => {
    await sleep(30 + ((id * 37) % 40));
    if (id % 50 === 0 && declined.size < declined.add(id).size) throw new Error('try again');
    return id;
  };
  await _.range(0, ORDERS)
    .named('orders')
    .monitor('billing')
    .mapAsync((id) => sleep(4 + (id % 5), id), { concurrency: 4 })
    .named('load')
    .filter((id) => id % 10 !== 3)
    .mapAsync(charge, { concurrency: 8, retry: { attempts: 3, delay: 10 } })
    .named('charge')
    .progress({ stages: true, total: ORDERS * 0.9 })
    .tapAsync(() => sleep(1))
    .named('record')
    .done();
}

/** The lines that the job has drawn when it is two thirds done. */
async function frameOfJob(): Promise<string[]> {
  const frames: string[] = [];
  const { stderr } = process;
  const terminal = { isTTY: true, columns: 110, write: (text: string) => frames.push(text) };
  Object.defineProperty(process, 'stderr', { value: terminal });
  await runJob().finally(() => Object.defineProperty(process, 'stderr', { value: stderr }));
  const frame = frames[Math.floor((frames.length * 2) / 3)] ?? '';
  return stripVTControlCharacters(frame).replace('\r', '').trimEnd().split('\n');
}

/** Each word is placed by its column, so that the table lines up in any font. */
function svgOf(lines: string[]): string {
  const width = Math.ceil(Math.max(...lines.map(({ length }) => length)) * CELL_WIDTH + 2 * MARGIN);
  const height = lines.length * LINE_HEIGHT + 2 * MARGIN;
  const words = lines.map((line, row) =>
    Array.from(line.matchAll(/\S+/g), ({ 0: word, index }) => {
      const place = `x="${(MARGIN + index * CELL_WIDTH).toFixed(1)}" y="${MARGIN + row * LINE_HEIGHT + 15}"`;
      const text = word.replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`);
      return `<text ${place} textLength="${(word.length * CELL_WIDTH).toFixed(1)}">${text}</text>`;
    }).join(''),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    `<rect width="${width}" height="${height}" rx="6" fill="#161b22"/>`,
    '<g fill="#e6edf3" font-family="ui-monospace, Menlo, Consolas, monospace" font-size="14">',
    ...words,
    '</g></svg>\n',
  ].join('\n');
}

void frameOfJob().then((lines) => {
  writeFileSync(path.join(ROOT, 'docs/guide/stages.svg'), svgOf(lines));
});
