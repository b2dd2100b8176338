export const LF = 10;
export const CR = 13;

/** As `indexOf`, but what is not found is at the end. */
export function find(text: string, search: string, from: number): number {
  const index = text.indexOf(search, from);
  return index === -1 ? text.length : index;
}

/** Finds and counts the line ends, LF, CRLF or CR, in one slice of text after another. */
export class LineEnds {
  /** The number of the line after the last end that was passed. */
  line = 1;
  private text = '';
  private nextLf = -1;
  private nextCr = -1;

  /** Gives where to start: after the LF of a CRLF that the last slice began. */
  open(text: string): number {
    const isWithinEnd = this.text.endsWith('\r') && text.charCodeAt(0) === LF;
    this.text = text;
    this.nextLf = this.nextCr = -1;
    return isWithinEnd ? 1 : 0;
  }

  /** The index of the next line end, or the text's length. No text is searched twice. */
  next(from: number): number {
    if (this.nextLf < from) this.nextLf = find(this.text, '\n', from);
    if (this.nextCr < from) this.nextCr = find(this.text, '\r', from);
    return Math.min(this.nextLf, this.nextCr);
  }

  /** Counts the line end that `next` has just found, and gives the index after it. */
  pass(end: number): number {
    this.line++;
    return this.nextLf === end + 1 && end + 1 < this.text.length ? end + 2 : end + 1;
  }

  /** Counts the line ends from the one at `end` up to `limit`, and gives the index of the next. */
  passUntil(end: number, limit: number): number {
    let next = end;
    while (next < limit) next = this.next(this.pass(next));
    return next;
  }
}
