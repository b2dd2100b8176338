// One pipeline, for Node and for a browser. It takes files as gulp gives them, `{ path, contents }`, and gives
// a copy of each that is not empty, with its lines numbered.
const _ = require('strath');

const numberLines = _.pipeline(
  _.filter((file) => file.contents?.length > 0),
  _.mapAsync(async (file) => ({ file, lines: await _([file.contents]).lines().toArray() }), {
    concurrency: 4,
  }),
  // The numbers run on from file to file. Each use of the pipeline has a count of its own.
  async function* (files) {
    let count = 0;
    for await (const { file, lines } of files) {
      const text = lines.map((line) => `${++count} ${line}\n`).join('');
      yield withContents(file, text);
    }
  },
);

/** A file of gulp's must stay one, and its contents must be a Buffer. */
function withContents(file, text) {
  if (file.clone === undefined) return { ...file, contents: new TextEncoder().encode(text) };
  return Object.assign(file.clone({ contents: false }), { contents: Buffer.from(text) });
}

module.exports = { numberLines };
