const { createReadStream } = require('node:fs');

/** Calls `onRow` with each row of a CSV file as an object, and awaits `onChunk` after each chunk. */
async function readWithUdsv(file, onRow, onChunk) {
  const { inferSchema, initParser } = require('udsv');
  let parser;
  for await (const text of createReadStream(file, 'utf8')) {
    parser ??= initParser(inferSchema(text));
    parser.chunk(text, parser.stringObjs, onRow);
    await onChunk?.();
  }
  parser.end();
}

module.exports = { readWithUdsv };
