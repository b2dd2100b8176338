import { literal } from './dialect';

/** Some spreadsheets take the full-width signs too. */
const SIGN = '[=+\\-@＝＋－＠]';

/** Some spreadsheets trim a cell first, or drop its NULs. */
const FORMULA = new RegExp(`^(?:[\\t\\r\\n\\0]|[\\s\\0]*${SIGN})`);

/** A signed amount such as `-1,234.50`, `-$5` or `+12 %`. It has no letter or operator to make a formula of. */
const AMOUNT =
  /^ *[+-] ?(?:\p{Sc} ?)?[.,]?\d[\d.,'’ \u00a0\u202f]*(?:e[+-]?\d+ *|(?:e[+-]?\d+)?[%\p{Sc}] *)?$/iu;

/** A dash alone or an item of a list, such as `- buy milk`. It has no bracket or operator. */
const LIST_ITEM = /^ *-(?: \p{L}[\p{L}\p{N} .,'’?]*| *)$/u;

/** So much is looked at of a piece that begins with a sign. A longer one is escaped, whatever it is. */
const LONGEST_PIECE = 200;

/**
 * Keeps text from running as a formula. A spreadsheet that splits at another delimiter than the file's
 * does not see its quotes either, so a cell may begin after each such delimiter or line end in the text.
 */
export class FormulaGuard {
  /** A pattern that matches all text that may need to be changed. */
  readonly suspects: string;
  private readonly inner: RegExp;

  constructor(delimiter: string) {
    const breaks = literal(',;\t\r\n'.replace(delimiter, ''));
    // Spaces, quotes and NULs, but no other break: that is looked at in its own turn.
    const lead = `(?:[^\\S${breaks}]|["\\0])*`;
    const rest = `(?:(?!\\1)[^\\r\\n]){0,${LONGEST_PIECE}}`;
    this.suspects = `${FORMULA.source}|[${breaks}]`;
    this.inner = new RegExp(`([${breaks}])(${lead})(${SIGN})(?=(${rest}))`, 'g');
  }

  /** Puts `'` wherever a cell could begin with a formula. */
  text(text: string): string {
    const safe = text.replace(this.inner, (all, mark: string, lead: string, sign: string, rest: string) =>
      isHarmless(sign + rest) ? all : `${mark}'${lead}${sign}`,
    );
    return FORMULA.test(text) && !AMOUNT.test(text) ? `'${safe}` : safe;
  }

  /** Writes such a sign as an escape, so that the JSON keeps its value. Only a number is outside a string. */
  json(json: string): string {
    return json.replace(this.inner, (all, mark: string, lead: string, sign: string, rest: string) =>
      /^-[\d.]+(?:e[-+]\d+)?[\]}]*$/.test(sign + rest) ? all : mark + lead + literal(sign),
    );
  }
}

const isHarmless = (piece: string): boolean =>
  piece.length <= LONGEST_PIECE && (AMOUNT.test(piece) || LIST_ITEM.test(piece));
