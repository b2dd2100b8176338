import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import test, { type ExecutionContext } from 'ava';
import { type _, range } from '../support';

type Delay = (host: number, path: string) => unknown;

const EXAMPLE = path.join(__dirname, '../../examples/crawler');
const load = (name: string): unknown => createRequire(__filename)(path.join(EXAMPLE, name));
const { crawl } = load('crawl.js') as { crawl: (starts: string[]) => _.Stream<string> };
const { startSite } = load('site.js') as {
  startSite: (delay: Delay) => Promise<{ origins: [string, string, string]; close: () => void }>;
};

const PATHS = [...range(15).map((page) => `/${page}`), '/moved'];

async function siteFor(t: ExecutionContext, delay: Delay) {
  const site = await startSite(delay);
  t.teardown(site.close);
  return site.origins;
}

function gate() {
  let open = () => {};
  return { opened: new Promise<void>((resolve) => (open = resolve)), open };
}

test('each page is fetched once, three at a time for each host, and a slow host holds up no other', async (t) => {
  const [running, requests] = [[0, 0, 0] as [number, number, number], [] as string[]];
  const [othersAreDone, slowHostIsFull] = [gate(), gate()];
  let most = 0;
  const origins = await siteFor(t, async (index, page) => {
    const host = index as 0 | 1 | 2;
    requests.push(`${host}${page}`);
    most = Math.max(most, ++running[host]);
    if (running[0] === 3) slowHostIsFull.open();
    // The slow host sits on three calls, with more waiting, for as long as the others take.
    if (page !== '/0') await (host === 0 ? othersAreDone.opened : slowHostIsFull.opened);
    await sleep(5);
    running[host]--;
  });
  const [pages, failures] = [[] as string[], [] as string[]];
  await crawl(origins.map((origin) => `${origin}/0`))
    .deadLetter<URL>(({ value, attempts }) => failures.push(`${value.href} ${attempts}`))
    .forEach((page) => {
      pages.push(page);
      if (pages.filter((one) => !one.startsWith(`${origins[0]}/`)).length === 2 * PATHS.length)
        othersAreDone.open();
    });
  t.deepEqual(pages.sort(), origins.flatMap((origin) => PATHS.map((page) => origin + page)).sort());
  t.deepEqual(failures.sort(), origins.map((origin) => `${origin}/gone 1`).sort());
  // Page 5 answers 429 at first.
  const expected = range(3).flatMap((host) => [...PATHS, '/5', '/gone'].map((page) => `${host}${page}`));
  t.deepEqual(requests.sort(), expected.sort());
  t.is(most, 3);
});

test('it does not leave the hosts that it starts from', async (t) => {
  const hosts = new Set<number>();
  const [origin] = await siteFor(t, (host) => hosts.add(host));
  const pages = crawl([`${origin}/0`]).deadLetter(() => {});
  t.deepEqual([await pages.count().toPromise(), [...hosts]], [PATHS.length, [0]]);
});

test('the program prints every page and every broken link, and ends', async (t) => {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [EXAMPLE]);
  t.is(new Set(stdout.trim().split('\n')).size, 3 * PATHS.length);
  t.regex(stderr, /^(http:\S+\/gone: answered 404\n){3}$/);
});
