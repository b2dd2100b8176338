// Nothing that this imports may call an operator as a method, since only the main entry installs those.
import { installProtocols } from '../sinks/protocols';

installProtocols();

export { isNil, nil } from '../core/nil';
export { fromEvents } from './events';
export * from './generated/functions';
export { pipe } from './pipe';
export type { Stream } from './stream';
