import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { reply } from '../http';

export interface Page {
  items: number[];
  /** The path of the next page, if there is one. */
  next: string | null;
}

const PAGES = 8;

/** Starts an API on this machine that has seven items to a page, and fails every third request. */
export async function startApi(): Promise<{ origin: string; close: () => void }> {
  let requests = 0;
  const server = createServer((request, response) => {
    const page = Number(request.url?.slice('/pages/'.length));
    const items = Array.from({ length: 7 }, (_unused, index) => page * 7 + index);
    if (++requests % 3 === 0) reply(response, 503, { error: 'Try again' });
    else reply(response, 200, { items, next: page + 1 < PAGES ? `/pages/${page + 1}` : null } satisfies Page);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close(),
  };
}
