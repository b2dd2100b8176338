/** How many parts are joined at a time. A string that grows by `+=` keeps some 32 bytes for each. */
const PARTS = 1024;

/** More than an error's message shows. */
const EXCERPT = 64;

/** Text that grows at its end, in time and memory that are linear however small the additions. */
export class TextBuffer {
  /** All that was added, whether it was kept or not. */
  length = 0;
  private joined = '';
  private parts: string[] = [];
  private start = '';

  /** Past `maxLength`, only an excerpt is kept. */
  constructor(private readonly maxLength = Infinity) {}

  get isOverfull(): boolean {
    return this.length > this.maxLength;
  }

  /** How the text begins. */
  get excerpt(): string {
    return this.start.slice(0, Math.min(EXCERPT, this.maxLength));
  }

  /** Says whether this is the addition that passes `maxLength`. */
  add(text: string): boolean {
    if (text === '' || this.isOverfull) return false;
    if (this.length < EXCERPT) this.start += text.slice(0, EXCERPT);
    this.length += text.length;
    if (this.length > this.maxLength) {
      this.drop();
      return true;
    }
    if (this.parts.push(text) === PARTS) this.joined += this.parts.splice(0).join('');
    return false;
  }

  /** Gives the text, which is empty if it was overfull, and starts again. */
  take(): string {
    const text = this.joined + this.parts.join('');
    this.drop();
    this.start = '';
    this.length = 0;
    return text;
  }

  private drop(): void {
    this.joined = '';
    this.parts = [];
  }
}
