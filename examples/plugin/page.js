// Lists the files that are chosen in each file input of a page, in the element after it. See index.js for how to
// bundle it.
/* global document */
const _ = require('strath');
const { numberLines } = require('./steps');

async function show(input) {
  const files = _([...input.files])
    .mapAsync(async (file) => ({ path: file.name, contents: new Uint8Array(await file.arrayBuffer()) }))
    .toWebStream();
  const output = input.nextElementSibling;
  output.textContent = '';
  const write = (file) => output.append(`${file.path}\n${new TextDecoder().decode(file.contents)}`);
  await files.pipeThrough(numberLines.toWebTransform()).pipeTo(new WritableStream({ write }));
}

for (const input of document.querySelectorAll('input[type=file]'))
  input.addEventListener('change', () =>
    show(input).catch((error) => input.nextElementSibling.append(error.message)),
  );
