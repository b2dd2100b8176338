// Before: each step checks for an error, and the next step goes one level deeper.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { reply, replyWithError } from '../http';
import { shop } from './shop';

export function checkout(request: IncomingMessage, response: ServerResponse): void {
  shop.findSession(request.headers.authorization, (error, session) => {
    if (error) {
      replyWithError(response, error);
      return;
    }
    shop.loadCustomer(session, (error, customer) => {
      if (error) {
        replyWithError(response, error);
        return;
      }
      shop.loadCart(customer, (error, cart) => {
        if (error) {
          replyWithError(response, error);
          return;
        }
        shop.charge(cart, (error, payment) => {
          if (error) {
            replyWithError(response, error);
            return;
          }
          shop.saveOrder(payment, (error, order) => {
            if (error) replyWithError(response, error);
            else reply(response, 201, order);
          });
        });
      });
    });
  });
}
