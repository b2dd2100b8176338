import type { Channel } from '../core/channel';
import type { Sink } from '../core/protocol';
import { abandon } from '../core/release';
import { Blank } from '../core/stage';
import { Plan } from '../stream/plan';
import { Stream } from '../stream/stream';
import { isAsyncFunction } from '../support/guards';

/** What a step does with its callback's result. */
export const enum StepKind {
  /** The array or the call at the start of the chain. */
  Source,
  Map,
  Filter,
  Fold,
  Each,
  Slice,
  Pass,
}

/** Reads a chain in place. */
export interface ChainReader<T> {
  /** True if it always wants more, and runs none of the program's code for a value. */
  readonly takesAll: boolean;
  /** Takes a value, and says whether it wants another at once. */
  take(value: T): boolean;
  /** Goes on as the ordinary reader of the chain, which has been built. */
  adopt(outlet: Channel<T>): void;
}

/** A plan that a chain can follow. It is known by this alone, so that a bundle with no wrapped callback does without it. */
export interface ChainStarter {
  /** Gives the new chain's source, unless the plan has a reader or a chain already. */
  startChain(): StepPlan | undefined;
}

/** A stage that a plan stands for. */
export interface PlannedStage extends Sink<unknown> {
  readonly output: Channel;
  callback?: StepCallback;
  /** What the stage does once it has sent a value on, if anything. */
  sent?(): void;
}

export type StepCallback = (first: unknown, second?: unknown, third?: unknown) => unknown;

/** Makes a plan's stage, in the state that the plan has reached. */
export type StageMaker = (plan: StepPlan, source: Stream<unknown>) => PlannedStage;

/** A longer chain is built, as the stack may need a break in it. */
const LONGEST_CHAIN = 32;

/** One stream in a chain of synchronous steps. It is one class, so that the loop meets one shape. */
export class StepPlan extends Plan<Stream<unknown>> {
  next: StepPlan | undefined = undefined;
  /** Of a source or a slice: how many values it has passed. */
  index = 0;
  /** Once the stream has been read to its end, there is no chain left. */
  chain: Chain | undefined = undefined;

  constructor(
    readonly kind: StepKind,
    readonly name: string,
    private readonly makeStage: StageMaker | undefined,
    readonly callback: StepCallback | undefined,
    readonly given: unknown,
    /** A fold's result so far, a slice's end, or else what the step remembers. */
    public state: unknown,
  ) {
    super();
  }

  get isFresh(): boolean {
    return this.chain !== undefined && this.chain.reader === undefined;
  }

  /** True if the plan can be given a reader, or another step. */
  get isOpen(): boolean {
    const { chain } = this;
    return chain?.last === this && chain.reader === undefined;
  }

  /** True if it can give no more than one value. */
  get givesOne(): boolean {
    return (
      this.kind === StepKind.Fold ||
      (this.kind === StepKind.Slice && (this.state as number) - (this.given as number) <= 1)
    );
  }

  build(): void {
    if (this.chain !== undefined) {
      this.chain.build();
      return;
    }
    const { output } = this.become(new Blank(this.name));
    output.finish();
    output.resume();
  }

  /** For the chain. */
  make(source: Stream<unknown>): PlannedStage {
    return this.become((this.makeStage as StageMaker)(this, source));
  }

  /** Adds a step to the chain, and gives its stream. */
  extend<U>(step: StepPlan): Stream<U> {
    const chain = (step.chain = this.chain as Chain);
    this.next = chain.last = step;
    chain.length++;
    chain.leftBy = undefined;
    return new Stream<U>(step);
  }
}

/** What the plans of one chain share. */
export class Chain {
  last: StepPlan;
  length = 0;
  reader: ChainReader<unknown> | undefined = undefined;
  /** Through how many channels the value that is being read has come. */
  depth = 0;
  /** The slice that has had enough of the chain, until another reader comes. */
  leftBy: string | undefined = undefined;
  /** Set once it has been built: the source and the steps. */
  stages: PlannedStage[] | undefined = undefined;

  constructor(
    readonly first: StepPlan,
    readonly items: readonly unknown[],
  ) {
    this.last = first;
    first.chain = this;
  }

  get isUnread(): boolean {
    return this.reader === undefined;
  }

  build(): void {
    const stages: PlannedStage[] = (this.stages = []);
    let source = this.first.stream;
    for (let plan: StepPlan | undefined = this.first; plan !== undefined; plan = plan.next) {
      stages.push(plan.make(source));
      source = plan.stream;
    }
    for (const { output } of stages.slice(0, this.depth)) output.enter();
    if (this.reader !== undefined) this.reader.adopt(source._outlet());
    else if (this.leftBy !== undefined) abandon(source._outlet(), this.leftBy);
  }

  /** Ends the plans from `from` on. Those before a slice stay as they are, for another reader. */
  spend(from: StepPlan): void {
    for (let plan: StepPlan | undefined = from; plan !== undefined; plan = plan.next)
      plan.chain = plan.state = undefined;
    if (from === this.first) return;
    let last = this.first;
    while (last.next !== from) last = last.next as StepPlan;
    last.next = this.reader = undefined;
    this.last = last;
    this.leftBy = from.name;
  }
}

/** The plan of a stream that nothing has touched, and that has no reader. */
export function openChainOf(source: object): StepPlan | undefined {
  const { _core } = source as Partial<Stream<unknown>>;
  return _core instanceof StepPlan && _core.isOpen ? _core : undefined;
}

/** As `openChainOf`, if a step with this callback can be added. */
export function extensibleChainOf(source: object, callback: unknown): StepPlan | undefined {
  const plan = openChainOf(source);
  return plan !== undefined && takesStep(plan, callback) ? plan : undefined;
}

/** As `extensibleChainOf`, for a step that needs no end and holds no value, and so may follow a wrapped callback too. */
export function chainOrCallOf(source: object, callback: unknown): StepPlan | undefined {
  const { _core } = source as { _core?: StepPlan | Partial<ChainStarter> };
  const plan = _core instanceof StepPlan ? _core : _core?.startChain?.();
  const chain = plan?.chain;
  return chain !== undefined && chain.last === plan && chain.isUnread && takesStep(chain.last, callback)
    ? plan
    : undefined;
}

function takesStep({ chain, kind }: StepPlan, callback: unknown): boolean {
  if (kind === StepKind.Fold || (chain as Chain).length >= LONGEST_CHAIN) return false;
  return typeof callback === 'function' && !isAsyncFunction(callback);
}
