// Uses one pipeline, steps.js, in three places, each several times and at once.
//
//   npm run build && node examples/plugin FOLDER...                  in Node's pipeline: prints each folder's files
//   npx gulp -f examples/plugin/gulpfile.js --cwd FOLDER             as a gulp plugin: copies FOLDER/*/*.txt to FOLDER/numbered
//   npx esbuild examples/plugin/page.js --bundle --outfile=page.js   in pipeThrough, for a page's script tag
const { readdir, readFile } = require('node:fs/promises');
const path = require('node:path');
const { pipeline } = require('node:stream/promises');
const { numberLines } = require('./steps');

async function* filesIn(folder) {
  for (const name of (await readdir(folder)).sort())
    yield { path: name, contents: await readFile(path.join(folder, name)) };
}

async function listingOf(files) {
  let listing = '';
  for await (const file of files) listing += `${file.path}\n${Buffer.from(file.contents)}`;
  return listing;
}

const listings = process.argv
  .slice(2)
  .map((folder) => pipeline(filesIn(folder), numberLines.toNodeTransform(), listingOf));

Promise.all(listings).then(
  (all) => process.stdout.write(all.join('')),
  (error) => {
    console.error(error.message);
    process.exitCode = 1;
  },
);
