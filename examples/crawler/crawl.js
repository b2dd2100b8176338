const _ = require('strath');
const { retryAfterOf } = require('../retry-after');

const CALLS_PER_HOST = 3;
/** A page is given up if its host asks for a longer wait than this. */
const LONGEST_WAIT = 60_000;

const retry = {
  attempts: 4,
  // With no status, the connection has failed or the call has timed out.
  when: ({ status = 500, retryAfter = 0 }) => (status === 429 || status >= 500) && retryAfter <= LONGEST_WAIT,
  delay: ({ retryAfter }, attempt) => retryAfter ?? 100 * 2 ** attempt,
};

/** Links that differ only after `#` lead to one page. */
const pageOf = (link, base) => Object.assign(new URL(link, base), { hash: '' });

/** Fetches a page, and gives its links as they are written. For pages that you do not know, use an HTML parser. */
async function linksOf(url, signal) {
  // A redirect counts as a link, so that it too stays on our hosts and within their limits.
  const response = await fetch(url, { signal, redirect: 'manual' });
  const { headers, status } = response;
  if (response.ok && /^text\/html/i.test(headers.get('content-type') ?? '')) {
    const anchors = (await response.text()).matchAll(/<a\s[^<>]*?href="([^"<>]*)"/gi);
    return Array.from(anchors, ([, link]) => link.replaceAll('&amp;', '&'));
  }
  await response.body?.cancel();
  if (status < 400) return headers.has('location') ? [headers.get('location')] : [];
  throw Object.assign(new Error(`answered ${status}`), { status, retryAfter: retryAfterOf(headers) });
}

/**
 * The address of each page that can be reached from `starts` without leaving their hosts, as it is fetched. A page
 * that cannot be fetched gives an error, which `deadLetter` can take.
 */
function crawl(starts) {
  const urls = starts.map((start) => pageOf(start));
  const hosts = new Set(urls.map(({ origin }) => origin));
  const visit = async (url, { add, signal }) => {
    for (const link of await linksOf(url, signal)) {
      const target = URL.canParse(link, url) ? pageOf(link, url) : undefined;
      if (hosts.has(target?.origin)) add(target);
    }
    return url.href;
  };
  return _(urls).expand(visit, {
    unique: 'href',
    key: 'origin',
    keyConcurrency: CALLS_PER_HOST,
    // A slow host takes no more than its own share of these, so it holds up no other.
    concurrency: CALLS_PER_HOST * Math.max(hosts.size, 1),
    timeout: 30_000,
    retry,
  });
}

module.exports = { crawl };
