import type { ServerResponse } from 'node:http';
import _ from 'strath';
import { formatSse, parseSse, type SseMessage } from 'strath/formats';

/** As far as an answer got. It is `complete` only if the model finished it. */
export interface Answer {
  name: string;
  text: string;
  complete: boolean;
}

export interface RelayOptions {
  /** The model's URL, to which an answer's name is added. */
  model: string;
  /** After how many milliseconds of silence a client is sent a comment, to keep its connection open. */
  heartbeat: number;
  /** For how many milliseconds an answer goes on with no client, so that a page can reload. */
  linger: number;
  save: (answer: Answer) => Promise<void>;
}

/** A longer answer is cut, so that the replay always starts at the first token. */
const MOST_TOKENS = 10_000;

async function* download(url: string, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const response = await fetch(url, { signal });
  if (!response.ok || response.body === null) throw new Error(`The model answered ${response.status}`);
  yield* response.body;
}

/** Sends the answer called `name` to a client, and resolves when it has ended or the client has left. */
export type Relay = (name: string, response: ServerResponse) => Promise<void>;

/** The clients of an answer share one request. One that comes after that is over starts another. */
export function createRelay({ model, heartbeat, linger, save }: RelayOptions): Relay {
  const running = new Map<string, _.Stream<SseMessage>>();

  function start(name: string): _.Stream<SseMessage> {
    const answer: Answer = { name, text: '', complete: false };
    const events = _.withSignal((signal) => download(model + encodeURIComponent(name), signal))
      .through(parseSse())
      .take(MOST_TOKENS)
      .tap(({ event, data }) => {
        if (event === 'done') answer.complete = true;
        else answer.text += data;
      })
      // Runs once, whether the model finishes, the model fails, or the last client leaves.
      .onDestroy(() => {
        running.delete(name);
        return save(answer);
      })
      .map(({ event, data }): SseMessage => ({ event, data }))
      .broadcast({ replay: MOST_TOKENS, linger });
    running.set(name, events);
    return events;
  }

  return async (name, response) => {
    response
      .writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' })
      .flushHeaders();
    try {
      await (running.get(name) ?? start(name))
        .fork()
        .stopOnError((error, push) => {
          push(null, { event: 'failed', data: error.message });
        })
        .heartbeat(heartbeat, { comment: 'waiting' })
        .through(formatSse())
        .pipeTo(response);
    } catch (error) {
      // A client may leave when it likes.
      if ((error as { code?: string }).code !== 'STRATH_PREMATURE_CLOSE') throw error;
    }
  };
}
