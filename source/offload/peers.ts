// The optional packages. `package.json` accepts any version of them, or npm would refuse to install Strath in
// a project that has another for its own ends. So their versions are checked here, when they are used.
import { strathError } from '../support/errors';

export interface Peer {
  readonly name: string;
  /** The oldest version that works, as major.minor.patch. */
  readonly oldest: string;
  /** May throw, as a package need not say. */
  readonly readVersion: () => string;
}

/** Runs `load`, which requires `peers`, and says what to install if one is missing or too old. */
export function loadPeers<T>(operator: string, peers: Peer[], load: () => T): T {
  for (const peer of peers) checkVersion(operator, peer);
  try {
    return load();
  } catch (error) {
    const names = peers.map(({ name }) => name);
    const missing = names.find((name) =>
      new RegExp(`^Cannot find (module|package) .${name}\\b`).test((error as Error).message),
    );
    if (missing === undefined) throw error;
    throw strathError(
      'MISSING_PEER',
      `${operator} needs the package ${missing}, which is not installed. Run: npm install ${names.join(' ')}`,
      { cause: error },
    );
  }
}

function checkVersion(operator: string, { name, oldest, readVersion }: Peer): void {
  let version: string;
  try {
    version = readVersion();
  } catch {
    return;
  }
  if (!isOlder(version, oldest)) return;
  throw strathError(
    'OLD_PEER',
    `${operator} needs ${name} ${oldest} or newer, and ${version} is installed. Run: npm install ${name}@latest`,
  );
}

export function isOlder(version: string, than: string): boolean {
  return than.localeCompare(version, 'en', { numeric: true }) > 0;
}
