// Reads a paged API that sometimes fails, within its rate limit, and saves in batches, two at a time.
//
//   npm run example examples/paging
import { setTimeout as sleep } from 'node:timers/promises';
import _ from 'strath';
import { type Page, startApi } from './api';

/** The items of each page. A page is fetched only when it is wanted. */
function pagesOf(origin: string): _.Stream<number[]> {
  const fetchPage = async (path: string | null, { signal }: _.TaskContext) => {
    if (path === null) return undefined;
    const response = await fetch(origin + path, { signal });
    const body = await response.json();
    if (!response.ok) throw new Error(`${path} answered ${response.status}`);
    const { items, next } = body as Page;
    return [items, next] as const;
  };
  const when = ({ message }: Error): boolean => {
    console.error(`${message}; trying again`);
    return true;
  };
  return _.unfold<number[], string | null>('/pages/0', fetchPage, {
    timeout: 5000,
    retry: { attempts: 4, delay: 10, when },
  });
}

/** Stands for a database. */
async function save(batch: number[]): Promise<string> {
  await sleep(30);
  return `Saved ${batch.length} items: ${batch.join(' ')}`;
}

async function main(): Promise<void> {
  const api = await startApi();
  await pagesOf(api.origin)
    .ratelimit(3, 50)
    .sequence()
    .batch(10)
    .mapAsync(save, { concurrency: 2 })
    .onDestroy(api.close)
    .forEach((line) => {
      console.log(line);
    });
}

void main();
