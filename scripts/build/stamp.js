// Records what the JavaScript in `dist/` was built from, so that it is built again only after a change.
const { createHash } = require('node:crypto');
const { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } = require('node:fs');
const path = require('node:path');

const ROOT = path.join(__dirname, '..', '..');
const STAMP = path.join(ROOT, 'dist', 'bundles.stamp');
const INPUTS = ['source', 'scripts/build', 'package.json', 'package-lock.json', 'tsconfig.json'];

function filesAt(place) {
  if (!existsSync(place)) return [];
  if (!statSync(place).isDirectory()) return [place];
  return readdirSync(place).flatMap((name) => filesAt(path.join(place, name)));
}

function fingerprint() {
  const hash = createHash('sha256');
  for (const file of INPUTS.flatMap((name) => filesAt(path.join(ROOT, name))))
    hash.update(`${path.relative(ROOT, file)}\0`).update(readFileSync(file));
  return hash.digest('hex');
}

exports.isBuilt = () => existsSync(STAMP) && readFileSync(STAMP, 'utf8') === fingerprint();

/** Runs the build. One that fails, or during which a file changes, does not count as built. */
exports.stamped = async (build) => {
  const before = fingerprint();
  rmSync(STAMP, { force: true });
  await build();
  writeFileSync(STAMP, before);
};
