// After: an error from any step, passed or thrown, skips the rest and reaches the one handler.
import type { IncomingMessage, ServerResponse } from 'node:http';
import _ from 'strath';
import { reply, replyWithError } from '../http';
import { shop } from './shop';

export function checkout(request: IncomingMessage, response: ServerResponse): void {
  _.of(request.headers.authorization)
    .flatMap(_.wrapCallback(shop.findSession))
    .flatMap(_.wrapCallback(shop.loadCustomer))
    .flatMap(_.wrapCallback(shop.loadCart))
    .flatMap(_.wrapCallback(shop.charge))
    .flatMap(_.wrapCallback(shop.saveOrder))
    .errors((error) => {
      replyWithError(response, error);
    })
    .each((order) => {
      reply(response, 201, order);
    });
}
