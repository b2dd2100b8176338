// Reads the Retry-After header of a 429 or a 503, which may be a number of seconds, a date, or absent.

/** The milliseconds that a response asks you to wait. If it gives `undefined`, back off by yourself. */
function retryAfterOf(headers) {
  const [text, sentAt] = [headers.get('retry-after') ?? '', headers.get('date') ?? ''];
  // An HTTP date starts with its weekday, and is in GMT even where it does not say so.
  const timeOf = (date = '') =>
    /^[a-z]{3}/i.test(date) ? Date.parse(date.replace(/( GMT)?$/, ' GMT')) : NaN;
  // A date is by the server's clock, which may differ from ours.
  const wait = /^[\d.]+$/.test(text) ? 1000 * Number(text) : timeOf(text) - (timeOf(sentAt) || Date.now());
  return wait > 0 ? wait : undefined;
}

module.exports = { retryAfterOf };
