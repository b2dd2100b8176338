import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { check } from '../../support/arguments';
import { show } from '../../support/errors';
import { notResumable } from './errors';
import { Files } from './files';
import { fromText, type Header, toText, type Values } from './format';
import { Journal } from './journal';
import { lock } from './lock';
import type { Memories } from './memories';
import { Flaw, Serialiser } from './serialiser';
import { fileStore, type StateStore } from './store';

/** Where a job stands in its source. */
export type Place = Pick<Header, 'position' | 'digest'> & Pick<Values, 'last'>;

/** What a ledger needs of the running job. */
export interface LedgerOwner {
  /** True once the job has failed or been cancelled. No save begins after that. */
  readonly isOver: boolean;
  /** Calls the program's code. */
  call<Result>(callback: () => Result): Result;
  fail(reason: unknown): void;
}

/** All that a job has outside its process: the store, the lock and the files. */
export class Ledger {
  readonly files: Files;
  /** The objects of `job.state`. One that this run has not asked for is kept. */
  readonly states: Map<string, object>;
  private readonly id: string;
  private readonly journal: Journal;
  /** True once a later run could find the journal. */
  private isFindable: boolean;

  private constructor(
    private readonly owner: LedgerOwner,
    private readonly store: StateStore,
    private readonly serialiser: Serialiser,
    /** The last save of an earlier run. */
    readonly saved: { readonly header: Header; readonly values: Values } | undefined,
    path: string | undefined,
    private readonly unlock: (() => Promise<void>) | undefined,
  ) {
    this.id = saved?.header.id ?? randomUUID();
    this.states = saved?.values.states ?? new Map<string, object>();
    // The program's own store can be written only at a still moment, which is too late for a journal.
    const journal = `${path ?? join(tmpdir(), `strath-job-${encodeURIComponent(this.id)}`)}.journal`;
    this.journal = new Journal(journal);
    this.isFindable = path !== undefined || saved !== undefined;
    this.files = new Files(this.journal, owner.fail.bind(owner));
    this.files.adopt(saved?.header.files ?? []);
  }

  /** Takes the lock and reads the store. It changes nothing else. */
  static async open(owner: LedgerOwner, given: string | StateStore): Promise<Ledger> {
    const serialiser = await Serialiser.load();
    const [path, store] = typeof given === 'string' ? [given, fileStore(given)] : [undefined, given];
    const unlock = path === undefined ? undefined : await lock(path);
    try {
      const text: unknown = (await owner.call(() => store.load())) ?? undefined;
      const isText = typeof text === 'string';
      check(isText || text === undefined, 'resumable', 'what store.load gives', 'text or undefined', text);
      const parts = isText ? fromText(text) : undefined;
      const saved = parts && { header: parts.header, values: serialiser.read(parts.lines) as Values };
      return new Ledger(owner, store, serialiser, saved, path, unlock);
    } catch (error) {
      await unlock?.();
      throw error;
    }
  }

  /** Takes in the state before it returns. Without `memories`, it marks the job as finished. */
  async save({ position, digest, last }: Place, memories?: Memories): Promise<void> {
    const { id, owner, store } = this;
    const { operators = [], ended = [] } = memories ?? {};
    const lines = memories ? this.serialise(memories, last) : this.serialiser.write(NO_VALUES);
    const files = await this.files.flush();
    if (owner.isOver) return;
    const text = toText(
      { id, finished: memories === undefined, position, digest, operators, ended, files },
      lines,
    );
    this.isFindable = true;
    await owner.call(() => store.save(text));
    await this.files.saved();
  }

  /** Throws if a value would not come back the same. All go together, so that what they share stays shared. */
  serialise({ states }: Memories, last: Values['last']): string[] {
    const values: Values = { operators: states.map(({ state }) => state), states: this.states, last };
    try {
      return this.serialiser.write(values);
    } catch (error) {
      for (const { owner, state } of states) this.refuseFlaw(`the state of ${owner}`, state);
      for (const [name, state] of this.states) this.refuseFlaw(`job.state(${show(name)})`, state);
      this.refuseFlaw('the value to be saved for after', last);
      throw Object.assign(notResumable(`the state cannot be saved (${String(error)}).`), { cause: error });
    }
  }

  async close(): Promise<void> {
    try {
      await this.files.close();
      // A kill straight after the last save leaves a journal, which must not empty the files of a finished job.
      if (!this.isFindable || this.saved?.header.finished === true) await this.journal.remove();
    } finally {
      await this.unlock?.();
    }
  }

  private refuseFlaw(holder: string, value: unknown): void {
    try {
      this.serialiser.write(value);
    } catch (error) {
      if (error instanceof Flaw)
        throw notResumable(`${holder} holds ${error.message}, and so would not come back the same.`);
    }
  }
}

const NO_VALUES: Values = { operators: [], states: new Map(), last: [] };
