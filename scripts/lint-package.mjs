// Runs publint on a tarball, strictly but for one rule: `node scripts/lint-package.mjs TARBALL`.
import { readFileSync } from 'node:fs';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';

const tarball = new Uint8Array(readFileSync(process.argv[2])).buffer;
const { messages, pkg } = await publint({ pack: { tarball }, level: 'warning' });

// `require('strath')` must give a function in a bundle, and only CommonJS can export one as the whole module.
const isRequireEntry = ({ code, path }) =>
  code === 'EXPORTS_MODULE_SHOULD_BE_ESM' && path.at(-2) === 'default';

for (const message of messages.filter((found) => !isRequireEntry(found))) {
  console.error(formatMessage(message, pkg));
  process.exitCode = 1;
}
