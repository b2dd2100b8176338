/** One attempt's place in a limiter's line. */
export class Ticket {
  /** Its index in the line's heap, or -1. */
  place = -1;
  /** How many tickets came before it. */
  arrival = 0;

  constructor(
    /** Starts the attempt. */
    readonly start: () => void,
    readonly weight: number,
    readonly priority: number,
  ) {}
}

/** The waiting tickets, as a heap: the highest priority first, and equals in the order in which they came. */
export class TicketLine {
  private readonly heap: Ticket[] = [];
  private arrivals = 0;

  get length(): number {
    return this.heap.length;
  }

  get first(): Ticket | undefined {
    return this.heap.length === 0 ? undefined : this.heap[0];
  }

  add(ticket: Ticket): void {
    ticket.arrival = this.arrivals++;
    this.raise(ticket, this.heap.length);
  }

  remove(ticket: Ticket): void {
    const { heap } = this;
    let hole = ticket.place;
    if (hole === -1) return;
    ticket.place = -1;
    const last = heap.pop() as Ticket;
    if (last === ticket) return;
    // The last ticket mostly belongs at the bottom, so the hole is moved there first.
    for (let child = 2 * hole + 1; child < heap.length; child = 2 * hole + 1) {
      if (child + 1 < heap.length && isBefore(heap[child + 1] as Ticket, heap[child] as Ticket)) child++;
      this.put(heap[child] as Ticket, hole);
      hole = child;
    }
    this.raise(last, hole);
  }

  private raise(ticket: Ticket, from: number): void {
    let hole = from;
    while (hole > 0) {
      const parent = this.heap[(hole - 1) >> 1] as Ticket;
      if (!isBefore(ticket, parent)) break;
      this.put(parent, hole);
      hole = (hole - 1) >> 1;
    }
    this.put(ticket, hole);
  }

  private put(ticket: Ticket, place: number): void {
    this.heap[(ticket.place = place)] = ticket;
  }
}

function isBefore(a: Ticket, b: Ticket): boolean {
  return a.priority === b.priority ? a.arrival < b.arrival : a.priority > b.priority;
}
