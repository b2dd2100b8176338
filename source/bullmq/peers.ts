import type * as BullMq from 'bullmq';
import type { Redis } from 'ioredis';
import { loadPeers, type Peer } from '../offload/peers';

export interface Peers {
  readonly bullmq: typeof BullMq;
  readonly Redis: typeof Redis;
}

interface Manifest {
  version: string;
}

/* eslint-disable @typescript-eslint/no-require-imports -- optional peers are loaded when used */
const PEERS: Peer[] = [
  {
    name: 'bullmq',
    oldest: '5.0.0',
    readVersion: () => (require('bullmq/package.json') as Manifest).version,
  },
  {
    name: 'ioredis',
    oldest: '5.0.0',
    readVersion: () => (require('ioredis/package.json') as Manifest).version,
  },
];

export function loadBullMq(operator: string): Peers {
  return loadPeers(operator, PEERS, () => ({
    bullmq: require('bullmq') as typeof BullMq,
    Redis: (require('ioredis') as { default: typeof Redis }).default,
  }));
}
/* eslint-enable @typescript-eslint/no-require-imports */
