import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { format, resolveConfig } from 'prettier';

/** The folders in which nothing is written by hand. */
const GENERATED_FOLDERS = [
  'source/assembly/generated',
  'source/compiler/generated',
  'source/lean/generated',
  'docs/reference',
];

/** Formats a text as the project would the file of that path. */
export async function formatAs(filepath: string, text: string): Promise<string> {
  return format(text, { ...(await resolveConfig(filepath)), filepath });
}

/** The files of `wanted` that differ under `root`, each with its right text. */
export async function findOutdated(
  root: string,
  wanted: Record<string, string>,
): Promise<Map<string, string>> {
  const outdated = new Map<string, string>();
  for (const [name, text] of Object.entries(wanted)) {
    const file = path.join(root, name);
    const formatted = await formatAs(file, text);
    if (!existsSync(file) || readFileSync(file, 'utf8') !== formatted) outdated.set(name, formatted);
  }
  return outdated;
}

/** The outdated files, and with no text those that are left over in a generated folder. */
export async function findStale(
  root: string,
  wanted: Record<string, string>,
): Promise<Map<string, string | undefined>> {
  const stale = new Map<string, string | undefined>(await findOutdated(root, wanted));
  for (const folder of GENERATED_FOLDERS.filter((name) => existsSync(path.join(root, name)))) {
    for (const name of readdirSync(path.join(root, folder)).map((file) => `${folder}/${file}`))
      if (!(name in wanted)) stale.set(name, undefined);
  }
  return stale;
}

/** Writes the file or, given no text, removes it. */
export function update(file: string, text: string | undefined): void {
  if (text === undefined) {
    rmSync(file, { recursive: true });
    return;
  }
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, text);
}
