// For the methods of the streams that these give.
import '../index';

export type { Connection, QueueOptions, RedisAddress } from './address';
export { distribute, type DistributeOptions } from './distribute';
export { serve, type ServeOptions, type Server } from './serve';
