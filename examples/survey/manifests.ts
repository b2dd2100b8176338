import { type Dirent, readdir, readFile } from 'node:fs';
import path from 'node:path';
import { getSystemErrorMap } from 'node:util';
import _ from 'strath';

export interface Package {
  licence: string;
  dependencies: string[];
}

/** What a package.json holds is not to be trusted. */
type Manifest = Record<string, unknown>;

type Callback<Result> = (error: Error | null, result: Result) => void;

const listFolder = _.wrapCallback((folder: string, callback: Callback<Dirent[]>) => {
  readdir(folder, { withFileTypes: true }, callback);
});

const readBytes = _.wrapCallback((file: string, callback: Callback<Buffer>) => {
  readFile(file, callback);
});

/** Built once, and used for every file, many at a time. */
const parse = _.pipeline(
  _.map((bytes: Buffer) => new TextDecoder().decode(bytes)),
  _.map(parseManifest),
  _.filter(isPackage),
  _.map(summarise),
);

/** The path of each package.json under a folder. Links to folders are not followed, as they may loop. */
export function findManifests(folder: string): _.Stream<string> {
  return listFolder(folder)
    .errors(blame(folder))
    .sequence()
    .flatMap((entry) => {
      const found = path.join(folder, entry.name);
      if (entry.isDirectory()) return findManifests(found);
      return entry.name === 'package.json' ? [found] : [];
    });
}

export function readManifest(file: string): _.Stream<Package> {
  return readBytes(file).through(parse).errors(blame(file));
}

/** What went wrong, without the code and the path that Node puts in the message of a system error. */
export function reasonOf(error: unknown): string {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}

/** An error handler that passes each error on under the name of its file. */
function blame(file: string) {
  return (error: Error, push: (error: Error) => void) => {
    push(new Error(`${file}: ${reasonOf(error)}`, { cause: error }));
  };
}

function parseManifest(text: string): Manifest {
  const manifest: unknown = JSON.parse(text);
  if (!isRecord(manifest)) throw new Error('it holds no JSON object');
  return manifest;
}

/** Many a package.json says only which kind of module its folder holds. */
function isPackage(manifest: Manifest): boolean {
  return ['name', 'license', 'dependencies'].some((field) => field in manifest);
}

function summarise({ license, licenses, dependencies }: Manifest): Package {
  // Old packages give `{type, url}`, or a list of those.
  const names = [license ?? licenses]
    .flat()
    .map((licence) => (isRecord(licence) ? licence.type : licence))
    .filter((name) => typeof name === 'string');
  return {
    licence: names.join(' OR ') || '(none)',
    dependencies: isRecord(dependencies) ? Object.keys(dependencies) : [],
  };
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
