// A task for each folder, all at once. See index.js for how to run it.
const { readdirSync } = require('node:fs');
const { pipeline } = require('node:stream/promises');
const gulp = require('gulp');
const { numberLines } = require('./steps');

/** A gulp plugin is a function that gives a new transform. */
const plugin = () => numberLines.toNodeTransform();

const folders = readdirSync('.', { withFileTypes: true }).filter(
  (entry) => entry.isDirectory() && entry.name !== 'numbered',
);

const taskFor = ({ name }) =>
  function number() {
    return pipeline(gulp.src('*.txt', { cwd: name }), plugin(), gulp.dest(`numbered/${name}`));
  };

exports.default = gulp.parallel(folders.map(taskFor));
