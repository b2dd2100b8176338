// What the two servers among the examples share.
import type { Server, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

/** A failure that the client may be told about. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export function reply(response: ServerResponse, status: number, body: unknown): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}

export function replyWithError(response: ServerResponse, error: Error): void {
  if (error instanceof HttpError) {
    reply(response, error.status, { error: error.message });
  } else {
    console.error(error);
    reply(response, 500, { error: 'Something went wrong' });
  }
}

/** Listens on this machine alone, at the port in `PORT` or else 3000. */
export function listen(server: Server): void {
  server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
    console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  });
}
