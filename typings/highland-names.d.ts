import type _ = require('../dist/types/index');

export type Stream<R> = _.Stream<R>;
export type PipeableStream<_In, R> = _.Stream<R>;
export type Nil = _.Nil;
export type MappingHint = _.MappingHint;
export type OnFinished = _.OnFinish;
export type PipeOptions = _.PipeOptions;

export interface CleanupObject {
  // eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- as programs have declared it
  onDestroy?: Function | undefined;
  continueOnError?: boolean | undefined;
}
