// One route, written twice: with five nested callbacks, and as one chain.
//
//   npm run example examples/checkout
//   curl -X POST -H 'authorization: ada-token' localhost:3000/chained
import { createServer } from 'node:http';
import { listen, reply } from '../http';
import { checkout as chained } from './chained';
import { checkout as nested } from './nested';

listen(
  createServer((request, response) => {
    if (request.method !== 'POST') reply(response, 405, { error: 'Use POST' });
    else if (request.url === '/nested') nested(request, response);
    else if (request.url === '/chained') chained(request, response);
    else reply(response, 404, { error: 'Try /nested or /chained' });
  }),
);
