/// <reference lib="esnext.disposable" preserve="true" />
import { assemble, type Strath } from './assembly/assemble';
import type * as errorItem from './support/error-item';
import type * as errors from './support/errors';
import type * as nil from './core/nil';
import type * as pushStage from './stages/push-stage';
import type * as stream from './stream/stream';
import type * as graph from './explain/graph';
import type * as render from './explain/render';
import type * as limiter from './operators/asynchronous/limiter';
import type * as limiterQueue from './tasks/limiter-queue';
import type * as taskOptions from './tasks/task-options';
import type * as batches from './operators/asynchronous/batches';
import type * as expand from './operators/asynchronous/expand';
import type * as expandStage from './tasks/expand-stage';
import type * as singleCall from './tasks/single-call';
import type * as broadcast from './operators/combining/broadcast';
import type * as buffer from './operators/asynchronous/buffer';
import type * as consume from './operators/transforming/consume';
import type * as checkpoint from './operators/errors/checkpoint';
import type * as deadLetter from './operators/errors/dead-letter';
import type * as pipeline from './operators/transforming/pipeline';
import type * as progress from './monitor/progress';
import type * as figures from './monitor/figures';
import type * as retryPolicy from './tasks/retry-policy';
import type * as attempt from './tasks/attempt';
import type * as timeWindows from './operators/transforming/time-windows';
import type * as transduce from './operators/transforming/transduce';
import type * as pipe from './sinks/pipe';
import type * as subscribe from './sinks/subscribe';
import type * as terminal from './sinks/terminal';
import type * as readable from './interop/readable';
import type * as sources from './sources/types';
import type * as marked from './stream/marked';
import type * as sequence from './operators/combining/sequence';
import type * as events from './sources/events';
import type * as nodeTransform from './sinks/node-transform';
import type * as webTransform from './sinks/web-transform';
// So that the compiler knows of `strath/types` when it writes a dependant's declarations.
import './assembly/generated/types';
// For the types that these add to `Stream`.
import './stream/events';
import './interop/node-flags';
import './assembly/generated/methods';
import './assembly/fantasy-land';
import './sinks/iteration';
import './sinks/protocols';

const _: Strath = assemble();

/* eslint-disable @typescript-eslint/no-namespace -- the only way to export types beside `export =` */
/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars -- for plugins */
declare namespace _ {
  /** Plugins declare here the methods that they add to streams. */
  export interface Extensions<T> {}

  export type Stream<T> = stream.Stream<T>;
  export type Pipeline<In, Out> = pipeline.Pipeline<In, Out>;
  export type Single<T, Missing = never> = marked.Single<T, Missing>;
  export type Listed<T, Sources> = marked.Listed<T, Sources>;
  export type ValueOf<Given> = sources.ValueOf<Given>;
  export type Flattened<T> = sequence.Flattened<T>;
  export type WebTransform<In, Out> = webTransform.WebTransform<In, Out>;
  export type NodeTransformOptions = nodeTransform.NodeTransformOptions;
  export type EventOptions = events.EventOptions;
  export type Nil = nil.Nil;
  export type Source<T> = sources.Source<T>;
  export type Inner<T> = sources.Inner<T>;
  export type Push<T> = pushStage.Push<T>;
  export type Next<T> = sources.Next<T>;
  export type MappingHint = sources.MappingHint;
  export type OnFinish = readable.OnFinish;
  export type StrathError = errors.StrathError;
  export type ErrorItem = errorItem.ErrorItem;
  export type PushGenerator<T> = sources.PushGenerator<T>;
  export type ConsumeHandler<T, U> = consume.ConsumeHandler<T, U>;
  export type Observer<T> = sources.Observer<T>;
  export type Explanation = render.Explanation;
  export type Stats = figures.Stats;
  export type StageStats = figures.StageStats;
  export type StageReport = graph.StageReport;
  export type SignalOptions = terminal.SignalOptions;
  export type PipeOptions = pipe.PipeOptions;
  export type TaskOptions = taskOptions.TaskOptions;
  export type AsyncOptions<T = never> = taskOptions.AsyncOptions<T>;
  export type Limiter = limiterQueue.Limiter;
  export type LimiterOptions = limiter.LimiterOptions;
  export type RetryOptions = retryPolicy.RetryOptions;
  export type Failure<Value = unknown> = deadLetter.Failure<Value>;
  export type DeadLetterOptions<Value = unknown> = deadLetter.DeadLetterOptions<Value>;
  export type BatchesOptions<T = never> = batches.BatchesOptions<T>;
  export type ExpandOptions<T = never> = expand.ExpandOptions<T>;
  export type ExpandContext<T> = expandStage.ExpandContext<T>;
  export type BroadcastOptions = broadcast.BroadcastOptions;
  export type RunOptions = singleCall.RunOptions;
  export type CheckpointOptions = checkpoint.CheckpointOptions;
  export type BufferOptions = buffer.BufferOptions;
  export type Progress = progress.Progress;
  export type ProgressOptions<T> = progress.ProgressOptions<T>;
  export type TaskContext = attempt.TaskContext;
  export type TimeWindow<T, Key = undefined> = timeWindows.TimeWindow<T, Key>;
  export type Subscription = subscribe.Subscription;
  export type Transformer<T> = transduce.Transformer<T>;
}

declare module './stream/stream' {
  interface Stream<T> extends _.Extensions<T> {}
}

export = _;
