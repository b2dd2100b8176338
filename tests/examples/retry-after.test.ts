import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import test from 'ava';
import { useClock } from '../support';

// Far from GMT, so that a date which is read as local time shows.
process.env.TZ = 'Asia/Tokyo';

const FILE = path.join(__dirname, '../../examples/retry-after.js');
const { retryAfterOf } = createRequire(__filename)(FILE) as {
  retryAfterOf: (headers: Headers) => number | undefined;
};

const date = 'Tue, 03 Mar 2026 10:00:00 GMT';
const waitFor = (text: string) => retryAfterOf(new Headers({ 'retry-after': text, date }));

test('a number is in seconds', (t) => {
  t.deepEqual(['1', '120', '007', '0.5'].map(waitFor), [1000, 120_000, 7000, 500]);
});

test("each of HTTP's three kinds of date is read in GMT, against the server's clock", (t) => {
  const dates = [
    'Tue, 03 Mar 2026 10:00:30 GMT',
    'Tuesday, 03-Mar-26 10:00:30 GMT',
    'Tue Mar  3 10:00:30 2026',
  ];
  t.deepEqual(dates.map(waitFor), [30_000, 30_000, 30_000]);
});

test.serial('where the server does not tell its time, a date is read against ours', (t) => {
  useClock(t).setSystemTime(Date.parse(date) + 10_000);
  const headers = { 'retry-after': 'Tue, 03 Mar 2026 10:00:30 GMT' };
  t.is(retryAfterOf(new Headers(headers)), 20_000);
  t.is(retryAfterOf(new Headers({ ...headers, date: 'unknown' })), 20_000);
});

test('a header that is absent, unreadable or asks for no wait leaves the caller to back off', (t) => {
  t.is(retryAfterOf(new Headers({ date })), undefined);
  for (const text of ['', '0', '-5', '-2030', '1.2.3', '5, 5', 'soon', date, 'Mon, 02 Mar 2026 10:00:00 GMT'])
    t.is(waitFor(text), undefined, text);
});

test('the recipe has the same function', (t) => {
  const bodyIn = (file: string) =>
    /^function retryAfterOf.*\n([^]+?)^}/m.exec(readFileSync(file, 'utf8'))?.[1];
  t.truthy(bodyIn(FILE));
  t.is(bodyIn(path.join(__dirname, '../../docs/recipes/rate-limited-api.md')), bodyIn(FILE));
});
