// A small shop in memory, behind Node-style callbacks as a database's driver would be.
import { HttpError } from '../http';

interface Customer {
  name: string;
  cents: number;
}

interface Cart {
  customer: Customer;
  prices: number[];
}

interface Payment {
  customer: string;
  cents: number;
}

const sessions = new Map(['ada', 'bob', 'cyd', 'dee'].map((name) => [`${name}-token`, { name }]));
const customers = new Map([
  ['ada', { name: 'ada', cents: 10_000 }],
  ['bob', { name: 'bob', cents: 100 }],
  ['cyd', { name: 'cyd', cents: 500 }],
]);
const carts = new Map([
  ['ada', [1200, 350]],
  ['bob', [900]],
]);
const orders: Payment[] = [];

export const shop = {
  findSession: later(
    (token: string | undefined) => sessions.get(token ?? '') ?? refuse(401, 'Sign in first'),
  ),

  loadCustomer: later(
    ({ name }: { name: string }) => customers.get(name) ?? refuse(403, 'The account is closed'),
  ),

  loadCart: later((customer: Customer): Cart => {
    return { customer, prices: carts.get(customer.name) ?? refuse(409, 'The cart is empty') };
  }),

  charge: later(({ customer, prices }: Cart): Payment => {
    const cents = prices.reduce((sum, price) => sum + price);
    if (cents > customer.cents) refuse(402, 'The balance is too low');
    customer.cents -= cents;
    return { customer: customer.name, cents };
  }),

  saveOrder: later((payment: Payment) => ({ order: orders.push(payment), ...payment })),
};

function refuse(status: number, message: string): never {
  throw new HttpError(status, message);
}

/** Makes a function answer through a callback, a moment later. */
function later<Input, Result>(work: (input: Input) => Result) {
  return (input: Input, callback: (error: Error | null, result: Result) => void): void => {
    try {
      setImmediate(callback, null, work(input));
    } catch (error) {
      setImmediate(callback, error as Error, undefined as Result);
    }
  };
}
