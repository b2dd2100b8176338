import { isAsyncFunction } from '../support/guards';
import { findNodeModule } from '../support/node-module';
import type { Channel } from './channel';
import { isTrunk, lastOf } from './graph';
import type { Sink } from './protocol';

// The one rule for `AsyncLocalStorage`: an async callback, and all that its result sets going, runs in the
// context in which its stream's consumer was started. A consumer notes that context, and a stage finds it here.

type Method<Self, Argument, Result> = (this: Self, argument: Argument) => Result;

interface Resource {
  runInAsyncScope<Self, Argument, Result>(
    method: Method<Self, Argument, Result>,
    self: Self,
    argument: Argument,
  ): Result;
}

/** Node's `AsyncResource`, or `null` in a runtime that has none. */
let AsyncResource: (new (type: string) => Resource) | null | undefined;

/**
 * The context that the running code is known to be in, which spares a switch to it. Wherever the program
 * hands in an item, it may have changed the context first, so that is forgotten there.
 */
export const running: { context: Context | undefined } = { context: undefined };

/** The async context in which it was made. It stands for a consumer for as long as that reads. */
export class Context {
  /** What holds the context, in a runtime that has such things. */
  readonly origin: Resource | undefined;
  /**
   * One for each call of `run` that is on the stack. Before Node 24, `AsyncLocalStorage.run` changes the resource
   * that it is called under, so the program's code must never run under one that is entered again meanwhile.
   */
  private scopes: Resource[] | undefined = undefined;
  private depth = 0;

  constructor(private readonly consumer: Pick<Sink<never>, 'input'> = { input: undefined }) {
    this.origin = capture();
  }

  get isCurrent(): boolean {
    return this.consumer.input !== undefined;
  }

  /** For a context that is entered only this once. */
  runOnce<Self>(method: Method<Self, undefined, void>, self: Self): void {
    running.context = undefined;
    if (this.origin === undefined) method.call(self, undefined);
    else this.origin.runInAsyncScope(method, self, undefined);
  }

  run<Self, Argument, Result>(
    method: Method<Self, Argument, Result>,
    self: Self,
    argument: Argument,
  ): Result {
    const { origin } = this;
    const outer = running.context;
    const scope =
      origin &&
      ((this.scopes ??= [])[this.depth] ??= origin.runInAsyncScope(
        capture,
        undefined,
        undefined,
      ) as Resource);
    running.context = this;
    this.depth++;
    try {
      return scope === undefined
        ? method.call(self, argument)
        : scope.runInAsyncScope(method, self, argument);
    } finally {
      this.depth--;
      running.context = outer;
    }
  }
}

function capture(): Resource | undefined {
  if (AsyncResource === undefined) AsyncResource = findNodeModule('node:async_hooks')?.AsyncResource ?? null;
  return AsyncResource === null ? undefined : new AsyncResource('Strath');
}

/** A stage that makes async calls. It keeps its consumer's context once that has been looked up. */
export interface Caller {
  readonly output: Channel;
  context: Context | undefined;
}

/** True if the running code is in the context of the stage's consumer already. */
export function isInContext({ context }: Caller): boolean {
  return context === running.context && context?.isCurrent === true;
}

/** The context of the stage's consumer. Before there is one, that in which the stage first looked. */
export function contextOf(stage: Caller): Context {
  if (stage.context?.isCurrent === true) return stage.context;
  return (stage.context = contextAfter(stage.output) ?? stage.context ?? new Context());
}

/** The context of the channel's consumer, or of the last one if that has finished early. */
export function contextAfter(channel: Channel): Context | undefined {
  return lookDownstream(channel) ?? lastOf(channel).leftBy?.context;
}

/** For a synchronous operator, which may still be given a function that is declared `async`. */
export function keptInContext<T, Result>(
  callback: (value: T) => Result,
  output: Channel,
): (value: T) => Result {
  if (!isAsyncFunction(callback)) return callback;
  const caller: Caller = { output, context: undefined };
  return (value) =>
    isInContext(caller) ? callback(value) : contextOf(caller).run(callback, undefined, value);
}

/** A shorter walk costs less than noting its result along the way. */
const SHORT_WALK = 8;
/** Streams can be piped in a circle, so a walk that has gone this far looks out for one. */
const LONG_WALK = 64;

/** A stream with several readers belongs to its direct reader, or else to the oldest of its branches. */
function lookDownstream(first: Channel): Context | undefined {
  let passed: Set<Sink<never>> | undefined;
  let found: Context | undefined;
  let steps = 0;
  for (let sink: Sink<never> | undefined = first.sink; sink !== undefined; sink = nextOf(sink)) {
    if (sink.context?.isCurrent === true) found = sink.context;
    if (found !== undefined) break;
    if (++steps > LONG_WALK && (passed ??= new Set()).size === passed.add(sink).size) return undefined;
  }
  if (steps < SHORT_WALK) return found;
  // So that a long chain is walked once.
  for (let sink: Sink<never> | undefined = first.sink; sink !== undefined && steps-- > 0; sink = nextOf(sink))
    if ('context' in sink && !isTrunk(sink)) sink.context = found;
  return found;
}

function nextOf(sink: Sink<never>): Sink<never> | undefined {
  if (sink.output?.sink !== undefined) return sink.output.sink;
  if (isTrunk(sink))
    for (const { output } of sink.branches) if (output.sink !== undefined) return output.sink;
  return undefined;
}

/** Calls a method of the stage in its consumer's context. */
export function inContext<Stage extends Caller, Argument>(
  stage: Stage,
  method: Method<Stage, Argument, void>,
  argument: Argument,
): void {
  if (isInContext(stage)) method.call(stage, argument);
  else contextOf(stage).run(method, stage, argument);
}

/** Ends a stage's stream in its consumer's context, as an aggregate that follows emits its result then. */
export function finishInContext(stage: Caller): void {
  inContext(stage, finishOutput, undefined);
}

function finishOutput(this: Caller): void {
  this.output.finish();
}
