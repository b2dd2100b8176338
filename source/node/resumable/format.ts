import { createHash } from 'node:crypto';
import { mismatch } from './errors';
import type { FileLength } from './files';

// State format 1, as docs/jobs/state-format.md has it. Users store it, so what is read today must always be.

const VERSION = 1;

/** A stage of the steps: its operator's name, how many of that name come before it, and how many there are. */
export type StageAddress = [name: string, ordinal: number, count: number];

export interface Header {
  /** The same in every save of one job. */
  readonly id: string;
  readonly finished: boolean;
  /** How many items of the source are done, and the digest of the last. */
  readonly position: number;
  readonly digest: string;
  /** The names of the operators that remember something. */
  readonly operators: string[];
  /** The stages that have ended while the job goes on. */
  readonly ended: StageAddress[];
  readonly files: FileLength[];
}

export interface Values {
  /** The state of each of the header's operators. */
  readonly operators: unknown[];
  readonly states: Map<string, object>;
  /** The last value of the source, if the job has `after`. */
  readonly last: [] | [unknown];
}

/** `lines` are the serialised `Values`. */
export function toText(header: Header, lines: string[]): string {
  const body = [JSON.stringify(header), ...lines].join('\n');
  return `strath-state ${VERSION} ${checksumOf(body)}\n${body}`;
}

export function fromText(text: string): { header: Header; lines: string[] } {
  const [first = '', version, checksum] = /^strath-state ([1-9]\d*) (.*)\n/.exec(text) ?? [];
  if (version === undefined)
    throw mismatch('the store is damaged, or holds something other than a saved job');
  if (Number(version) > VERSION)
    throw mismatch(`the state is of format ${version}, and this version of Strath reads format ${VERSION}`);
  const body = text.slice(first.length);
  if (checksum !== checksumOf(body)) throw mismatch('the saved state fails its checksum, so it is damaged');
  const [header, ...lines] = body.split('\n');
  return { header: JSON.parse(header as string) as Header, lines };
}

function checksumOf(body: string): string {
  return createHash('sha256').update(body).digest('hex');
}
