// Reads the spellings of a date that have one meaning, whatever the machine's locale and time zone.

/** Which comes first in a date such as `03/04/2024`: the day or the month. */
export type DateOrder = 'dmy' | 'mdy';

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);

const WEEKDAY = /^(?:sun|mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?)(?:day)?\.?,? /i;
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th)?`;
const NAME = String.raw`(?<name>[a-z]{3,9})\.?`;
const YEAR = String.raw`(?<year>\d{4}|\d\d)`;
const TIME = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?`;
const HALF = String.raw`(?:\s?(?<half>[ap])\.?m\.?)?`;
const ZONE = String.raw` ?(?:Z|UTC?|GMT)?(?:(?<offset>[-+]\d\d)(?::?(?<offsetMinutes>\d\d))?(?: \([a-z ]+\))?)?`;

/** Each may have a time after it. `first` and `other` are the day and the month, in either order. */
const SPELLINGS = [
  String.raw`(?<year>\d{4})(?<mark>[-/.])(?<month>\d\d?)\k<mark>(?<day>\d\d?)`,
  String.raw`(?<first>\d\d?)(?<mark>[-/]|\. ?)(?<other>\d\d?)\k<mark>${YEAR}`,
  String.raw`${DAY}(?:[-/ ]|\. ?| of )?${NAME}(?:[-/ ]|, )?${YEAR}`,
  String.raw`${NAME}[-/ ]${DAY}(?:[-/ ]|, ?)${YEAR}`,
  String.raw`(?<year>\d{4})[-/ ]${NAME}[-/ ]${DAY}`,
  String.raw`(?<year>(?:19|20)\d\d)(?<month>\d\d)(?<day>\d\d)`,
  String.raw`(?<year>\d{4})年(?<month>\d\d?)月(?<day>\d\d?)日`,
].map((day) => new RegExp(`^${day}(?:(?:T|,? (?:at )?)${TIME}${HALF}${ZONE})?$`, 'i'));

type Parts = Partial<Record<string, string>>;

/** With no offset a time is in UTC, so that a file means the same on every machine. Throws its reason. */
export function toDate(text: string, order: DateOrder | undefined): Date {
  const parts = partsOf(text) ?? partsOf(text.replace(WEEKDAY, ''));
  if (parts === undefined) throw new Error(NOT_A_DATE);
  const {
    year = '',
    minute = '00',
    second = '00',
    fraction = '',
    offset = '+00',
    offsetMinutes = '00',
  } = parts;
  if (year.length < 4) throw new Error('ambiguous, as its year has two digits; convert it with a function');
  const [month, day] = monthAndDayOf(parts, order);
  const midnight = `${year}-${twoDigits(month)}-${twoDigits(day)}`;
  const time = `${twoDigits(hourOf(parts))}:${minute}:${second}.${fraction.padEnd(3, '0').slice(0, 3)}`;
  const date = new Date(`${midnight}T${time}${offset}:${offsetMinutes}`);
  // The engine would take 30 February for a day in March.
  if (!Number.isNaN(date.getTime()) && new Date(midnight).getUTCDate() === day) return date;
  throw new Error(
    parts.first !== undefined && order ? `no such date with dateOrder: '${order}'` : 'no such date',
  );
}

const NOT_A_DATE =
  "not a date; 'date' reads 2024-04-03, 3 Apr 2024 and the like, and a function reads any other form";

function partsOf(text: string): Parts | undefined {
  for (const spelling of SPELLINGS) {
    const match = spelling.exec(text);
    if (match !== null) return match.groups;
  }
  return undefined;
}

function monthAndDayOf(parts: Parts, order: DateOrder | undefined): [month: number, day: number] {
  if (parts.month !== undefined) return [Number(parts.month), Number(parts.day)];
  if (parts.name !== undefined) {
    const name = parts.name.toLowerCase();
    const index = MONTHS.findIndex((month) => month.startsWith(name));
    if (index === -1) throw new Error(NOT_A_DATE);
    return [index + 1, Number(parts.day)];
  }
  const [first, other] = [Number(parts.first), Number(parts.other)];
  if (order === undefined && first !== other && first <= 12 && other <= 12)
    throw new Error("ambiguous, as day and month come in either order; set dateOrder to 'dmy' or 'mdy'");
  const isDayFirst = order === undefined ? first > 12 : order === 'dmy';
  return isDayFirst ? [other, first] : [first, other];
}

/** `NaN` for an hour that a clock of twelve hours does not have. */
function hourOf({ hour = '0', half }: Parts): number {
  if (half === undefined) return Number(hour);
  return Number(hour) > 12 ? NaN : (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
}

const twoDigits = (number: number): string => String(number).padStart(2, '0');
