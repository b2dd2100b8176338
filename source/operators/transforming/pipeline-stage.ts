import type { Channel } from '../../core/channel';
import { Fault } from '../../core/fault';
import { Trait } from '../../core/flag';
import { feedsOf } from '../../core/graph';
import { type Nature, STATELESS } from '../../core/nature';
import type { Description } from '../../core/protocol';
import { Inlet, type Origin, Transform } from '../../core/stage';
import { ThroughStage } from '../../interop/duplex';
import { isNodeStream } from '../../interop/node-stream';
import { fromReadable } from '../../interop/readable';
import { extensibleChainOf, openChainOf, StepPlan } from '../../plans/step-plan';
import { passing } from '../../stages/steps';
import { Hub } from '../../stream/hub';
import { Stream } from '../../stream/stream';
import { strathError } from '../../support/errors';
import { hasMethod, ignore } from '../../support/guards';
import { defer } from '../../support/schedule';
import { callStep } from './iterable-step';

/** One set of a pipeline's stages. It can be built before it has a source. */
class Chain {
  readonly entrance = new Entrance();
  readonly head = new Stream(this.entrance);
  private last: Stream<unknown> | undefined = undefined;

  constructor(private readonly steps: readonly unknown[]) {}

  /** What the last step gives. The steps are called at the first look. */
  tail(): Stream<unknown> {
    return (this.last ??= this.steps.reduce(applyStep, this.head));
  }
}

function applyStep(stream: Stream<unknown>, step: unknown, index: number): Stream<unknown> {
  if (typeof step === 'function') return callStep(step as (source: unknown) => unknown, stream);
  const isSource = index === 0 && isNodeStream(step) && !hasMethod(step, 'write');
  return isSource ? fromReadable(step) : stream.through(step as Stream<unknown>);
}

/** Reads what a pipeline's steps make of a source. */
abstract class Steps extends Transform<unknown> {
  /** The last step, while it flows by itself, as `each` does. A reader that wanted nothing would stop it. */
  private tail: Stream<unknown> | undefined = undefined;

  constructor(traits: number) {
    super('pipeline', undefined, traits | Trait.Verbatim);
  }

  get nature(): Nature {
    return STATELESS;
  }

  override produce(): void {
    const { tail } = this;
    this.tail = undefined;
    if (tail !== undefined) this.output.disown(tail);
    tail?._outlet().attach(this);
    super.produce();
  }

  /** The source's errors go to `bypass` if there is one, and otherwise through the steps. */
  connect(source: Origin<unknown>, chain: Chain, bypass?: Channel): void {
    this.output.own(chain.head);
    chain.entrance.read(source, bypass);
    this.readFrom(chain.tail());
  }

  readFrom(tail: Stream<unknown>): void {
    if (tail._outlet().paused) tail._outlet().attach(this);
    else this.tail = this.output.own(tail);
  }
}

/** The pipeline as a stream. It gets stages of its own when it is first read or written to. */
export class PipelineStage extends Steps {
  private readonly writes = new Inlet<unknown>('');
  /** Until it is, this is only a recipe. */
  isBuilt = false;
  readonly isReusable: boolean;
  private hasServed = false;
  /** Highland calls the steps when the pipeline is made. What they gave waits here for the first use. */
  private spare: Chain | undefined = undefined;

  constructor(private readonly steps: unknown[]) {
    super(Trait.Written);
    this.isReusable = steps.every(isRecipe);
    // A stream among the steps is the pipeline's to watch and to release from the start.
    if (this.isReusable) this.makeSpare();
    else this.build();
  }

  override get nature(): Nature {
    return { ...STATELESS, fedBy: 'program' };
  }

  /** What `source.through(own)` gives, where `own` is this stage's stream. */
  serve(source: Stream<unknown>, own: Stream<unknown>): Stream<unknown> {
    const isInUse =
      this.hasServed || own.ended || !own._outlet().available || own.listenerCount('unpipe') > 0;
    const isWatched = own._hub !== undefined || own._writer !== undefined;
    if (this.isReusable && (isInUse || !isWatched || this.writes.isPiped)) {
      return this.spare === undefined && extensibleChainOf(source, ignore)
        ? this.usePlanned(source)
        : this.use(source);
    }
    if (this.hasServed) {
      throw strathError(
        'PIPELINE_USED',
        'This pipeline holds a stream, so it serves only once. To reuse it, make that stream in a function: (source) => source.through(makeStream()).',
      );
    }
    this.hasServed = true;
    // A stream among the steps may be all that the program is after, so it is fed even if nobody reads.
    return new Stream(new ThroughStage(source, own, own, !this.isReusable));
  }

  override produce(): void {
    this.buildLate();
    super.produce();
  }

  override inlet(): Channel {
    this.buildLate();
    return this.writes.output;
  }

  private use(source: Stream<unknown>): Stream<unknown> {
    const use = new Rejoin(this.label);
    use.connect(source, this.takeSpare() ?? new Chain(this.steps), use.output);
    return new Stream(use);
  }

  /** The same stages, as plans for as long as the steps' own are. */
  private usePlanned(source: Stream<unknown>): Stream<unknown> {
    let made: Rejoin | undefined;
    const use = (): Rejoin => (made ??= new Rejoin(this.label));
    const head = passing(source, 'pipeline input', (_plan, from) => {
      const entrance = new Entrance();
      entrance.read(from, use().output);
      return entrance;
    }) as Stream<unknown>;
    const tail = this.steps.reduce(applyStep, head);
    const rejoin = (): Rejoin => {
      use().output.own(head);
      use().readFrom(tail);
      return use();
    };
    const isOneChain = head._core instanceof StepPlan && openChainOf(tail)?.chain === head._core.chain;
    return (isOneChain ? passing(tail, 'pipeline', rejoin) : undefined) ?? new Stream(rejoin());
  }

  private makeSpare(): void {
    const chain = new Chain(this.steps);
    try {
      this.output.own(chain.tail());
      this.spare = chain;
    } catch {
      // The step may need something that the program has yet to set up. If not, each use will meet the error.
      this.output.own(chain.head);
    }
  }

  private takeSpare(): Chain | undefined {
    const { output, spare } = this;
    this.spare = undefined;
    if (spare === undefined || output.finished) return undefined;
    output.disown(spare.tail());
    return spare;
  }

  private buildLate(): void {
    if (this.isBuilt) return;
    try {
      // A write must find the pipeline closed, if it is.
      if (this.output.finished) this.writes.output.close(undefined);
      else this.build();
    } catch (error) {
      this.output.finishWith(new Fault(error, undefined, true, true));
    }
  }

  private build(): void {
    this.isBuilt = true;
    this.connect(new Stream(this.writes), this.takeSpare() ?? new Chain(this.steps));
  }
}

/** True of a step that can be used any number of times: a function, or a pipeline of such steps. */
export function isRecipe(step: unknown): boolean {
  const stage: unknown = step instanceof Stream ? step._channel.producer : undefined;
  return typeof step === 'function' || (stage instanceof PipelineStage && stage.isReusable);
}

/** One use of a reusable pipeline: its steps, and a way around them for the source's errors. */
class Rejoin extends Steps {
  constructor(label: string | undefined) {
    super(Trait.None);
    if (label !== undefined) this.label = label;
  }
}

class Entrance extends Transform<unknown> {
  bypass: Channel | undefined = undefined;
  /** Highland starts a turn later, and programs count on that to set up one reader of a source after another. */
  private isEarly = false;

  constructor() {
    super('pipeline input', undefined, Trait.Verbatim);
  }

  get nature(): Nature {
    return STATELESS;
  }

  read(source: Origin<unknown>, bypass: Channel | undefined): void {
    source._outlet().attach(this);
    this.bypass = bypass;
    this.isEarly = readsShared(this.output);
    if (this.isEarly) defer(this.start.bind(this));
    else this.start();
  }

  override error(fault: Fault): void {
    const { bypass } = this;
    (bypass ?? this.output).fail(fault);
    // A step may be asking although the pipeline's reader is not, and errors fill no step.
    if (bypass === undefined || bypass.heldItems.length === 0 || bypass.finished) return;
    this.input?.pause();
    bypass.onRoom = this.output.run.bind(this.output);
  }

  override produce(): void {
    if (!this.isEarly) super.produce();
  }

  override describe(): Description {
    return { waitingFor: this.isEarly ? 'to start, on the next turn' : undefined };
  }

  /** The steps may be flowing already, as they are if they end in `each`. */
  private start(): void {
    this.isEarly = false;
    this.output.run();
  }
}

/**
 * True if the items come from a fork or an observer, or from a stream that has one. Looks only as far as the
 * pipeline before, which has done the same, so that a long chain takes linear time.
 */
function readsShared(channel: Channel): boolean {
  const found = new Set(feedsOf(channel));
  for (const next of found) {
    const { producer, sink } = next;
    if (producer.trunk instanceof Hub || (sink instanceof Hub && sink.outputs().length > 1)) return true;
    if (!(producer instanceof Entrance)) for (const input of next.inputs()) found.add(input);
  }
  return false;
}
