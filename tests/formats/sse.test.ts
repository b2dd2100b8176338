import test from 'ava';
import fc from 'fast-check';
import { formatSse, parseSse, type SseMessage } from '../../source/formats';
import { _, boom, record, streamOf } from '../support';
import { outcomeOf, steadyOutcome } from '../support/chunks';
import { seeded } from '../support/properties';

const message = (data: string, more?: object) => ({ event: 'message', data, id: '', ...more });
const written = (...events: unknown[]) => outcomeOf([], () => _(events as SseMessage[]).through(formatSse()));

const streams: Record<string, [input: string | Buffer, expected: unknown[]]> = {
  'comments and unknown fields are ignored': [': hello\n\nData: no\ndata: yes\nx\n\n: bye', [message('yes')]],
  'any line end will do, and one mark': ['\ufeffdata: a\r\ndata:b\rdata\n\r', [message('a\nb\n')]],
  'one space after the colon is dropped': ['data:  a: b \n\ndata:\n\n', [message(' a: b '), message('')]],
  'a type lasts for one event, and an id until the next': [
    'event: a\nid: 1\ndata: x\n\nevent: b\n\ndata: y\n\nid: 2\0\ndata: z\n\nid\ndata: w\n\n',
    [
      message('x', { event: 'a', id: '1' }),
      message('y', { id: '1' }),
      message('z', { id: '1' }),
      message('w'),
    ],
  ],
  'retry comes with the next event, if it is all digits': [
    'retry: 50\n\nretry: 1s\ndata: a\n\ndata: b\n\n',
    [message('a', { retry: 50 }), message('b')],
  ],
  'bytes that are not UTF-8 are replaced': [
    Buffer.from('data: caf\xe9\n\n', 'latin1'),
    [message('caf\ufffd')],
  ],
  'an event with no blank line after it is an error': [
    'data: a\n\ndata: b\n',
    [message('a'), 'CUT_SHORT parseSse: line 3 starts an event that has no blank line to end it: "b"'],
  ],
  'so is an unfinished line': [
    '{"error":1}',
    ['CUT_SHORT parseSse: line 1 starts an event that has no blank line to end it: "{\\"error\\":1}"'],
  ],
};

for (const [title, [input, expected]] of Object.entries(streams))
  test(title, (t) => t.deepEqual(steadyOutcome(t, input, parseSse()), expected));

test('an event over maxLength is one error, and no part of it is given', (t) => {
  const input = 'data:a\ndata: too long a line\n\ndata:12345\ndata:67890\ndata:x\n\ndata:ok\n\n';
  t.deepEqual(steadyOutcome(t, input, parseSse({ maxLength: 10 })), [
    'TOO_LONG parseSse: line 2 is longer than maxLength (10): "data: too "',
    'TOO_LONG parseSse: line 4 starts data that is longer than maxLength (10): "12345\\n6789"',
    message('ok'),
  ]);
});

test('lastEventId is the id of events until the stream sends another, in each stream that the step reads', (t) => {
  t.deepEqual(
    steadyOutcome(t, 'data: a\n\nid: 6\ndata: b\n\nid\ndata: c\n\n', parseSse({ lastEventId: '5' })),
    [message('a', { id: '5' }), message('b', { id: '6' }), message('c')],
  );
  for (const lastEventId of [5, 'a\nb', '\0'])
    t.throws(() => parseSse({ lastEventId: lastEventId as string }), { message: /lastEventId/ });
});

test('with positions, a block with no data is given if it has a new id or a retry', (t) => {
  const input = 'id: 5\n\n: idle\n\nretry: 20\n\ndata: a\n\nevent: b\nid: 6\n\n';
  const event = message('a', { id: '5' });
  t.deepEqual(steadyOutcome(t, input, parseSse({ lastEventId: '5', positions: true })), [
    { id: '5', retry: 20 },
    event,
    { id: '6' },
  ]);
  t.deepEqual(steadyOutcome(t, input, parseSse()), [{ ...event, retry: 20 }]);
});

test('of a block that is broken off, the retry counts and the id does not, as in a browser', (t) => {
  const parser = parseSse({ lastEventId: '5', positions: true });
  const position = { id: '5', retry: 20 };
  t.deepEqual(steadyOutcome(t, 'id: 6\nretry: 20\n', parser), [position]);
  t.deepEqual(steadyOutcome(t, 'id: 6\n', parser), []);
  t.deepEqual(steadyOutcome(t, 'id: 6\nretry: 20\ndata: a', parser), [
    position,
    'CUT_SHORT parseSse: line 3 starts an event that has no blank line to end it: "data: a"',
  ]);
  t.deepEqual(record(streamOf<string>('id: 6\n\n', boom).through(parser)), [{ id: '6' }, boom, _.nil]);
});

test('each field has its line, and data that is no text is JSON', (t) => {
  t.deepEqual(written('a\r\nb', { comment: 'x\ny' }, { retry: 0 }, { event: 'e', id: 7, data: [null] }), [
    'data: a\ndata: b\n\n',
    ': x\n: y\n\n',
    'retry: 0\n\n',
    'event: e\nid: 7\ndata: [null]\n\n',
  ]);
});

test('an event that would arrive as something else is not written', (t) => {
  const injected = [
    { event: 'a\ndata: b' },
    { id: '1\revent: b' },
    { id: '\0' },
    { id: {} },
    { retry: 1.5 },
    { name: 'x' },
  ];
  for (const event of [
    ...injected.map((fields) => ({ data: 'x', ...fields })),
    { event: 'a' },
    {},
    1,
    { data: NaN },
  ])
    t.regex(String(written(event)), /^UNWRITABLE formatSse: item 1 [^\n]*$/);
});

test('what is written reads back the same', (t) => {
  const text = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 4 });
  const word = text('a', ' ', ':', '😀');
  const events = fc.array(
    fc.record(
      { event: word.map((name) => `${name}e`), data: text('a', ' ', ':', '\n', '\u2028'), id: word },
      { noNullPrototype: true },
    ),
    { maxLength: 3 },
  );
  const property = fc.property(events, (all) => {
    t.deepEqual(steadyOutcome(t, written(...all).join(''), parseSse()), all);
  });
  fc.assert(property, seeded(50));
});
