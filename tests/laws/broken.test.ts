import test from 'ava';
import type { Channel } from '../../source/core/channel';
import { type Nature, STATELESS } from '../../source/core/nature';
import { PassThrough, type Transform } from '../../source/core/stage';
import { Stream } from '../../source/stream/stream';
import { boom } from '../support';
import { brokenLaws, subject } from './kit/law-kit';
import { ProbeSource } from './kit/probe';

type Stage = Transform<number>;
/** What a stage does in place of passing everything through. `made` runs once it is attached. */
type Defect = Partial<Pick<Stage, 'value' | 'error' | 'end' | 'produce' | 'stall'>> & {
  made?(): void;
  declares?: Partial<Nature>;
} & ThisType<Stage & { held?: number }>;

function lawsBrokenBy(defect: Defect) {
  return brokenLaws(
    subject({
      build(source) {
        const stage = Object.assign(new PassThrough<number>('broken', undefined), defect);
        Object.defineProperty(stage, 'nature', { value: { ...STATELESS, ...defect.declares } });
        source._outlet().attach(stage);
        stage.made?.();
        return new Stream(stage);
      },
      output: [1, 2, 3, 4, 5, 6],
    }),
  );
}

const defects: Record<string, [law: string, Defect]> = {
  'starts by itself': [
    'it read before demand',
    {
      made() {
        this.input?.resume();
      },
    },
  ],
  'ignores back-pressure': ['it read on while its reader was paused', { stall() {} }],
  'loses a value': [
    'its values were [ 1, 2, 4, 5, 6 ]',
    {
      value(value) {
        if (value !== 3) this.output.send(value);
      },
    },
  ],
  'doubles a value': [
    'its values were [ 1, 2, 3, 3, 4, 5, 6 ]',
    {
      value(value) {
        this.output.send(value);
        if (value === 3) this.output.send(value);
      },
    },
  ],
  'swaps two values': [
    'its values were [ 1, 2, 4, 3, 5, 6 ]',
    {
      value(value) {
        if (value !== 3) this.output.send(value);
        if (value === 4) this.output.send(3);
      },
    },
  ],
  'swallows errors': ['its errors were []', { error() {} }],
  'swallows the errors that follow a value': [
    'its errors were []',
    {
      value(value) {
        this.held = value;
        this.output.send(value);
      },
      error(error) {
        if (this.held === undefined) this.output.fail(error);
      },
    },
  ],
  'stops at an error': [
    'its values were []',
    {
      error(error) {
        this.output.finishWith(error);
      },
    },
  ],
  'never ends': ['it ended 0 times', { end() {} }],
  'ends twice': [
    'it ended 2 times',
    {
      end() {
        const { sink } = this.output;
        this.output.finish();
        sink?.end();
      },
    },
  ],
  'speaks after the end': [
    'the reader was called after the end',
    {
      end() {
        const { sink } = this.output;
        this.output.finish();
        sink?.value(7);
      },
    },
  ],
  'goes round the channel to a paused reader': [
    'the reader was called while paused',
    {
      stall() {},
      value(value) {
        this.output.sink?.value(value);
      },
    },
  ],
  'calls its reader from inside a resume': [
    'the reader was re-entered',
    {
      value(value) {
        this.held = value;
        this.output.sink?.value(value);
      },
      produce() {
        const { held } = this;
        delete this.held;
        if (held === undefined) this.input?.resume();
        else this.output.sink?.value(held);
      },
    },
  ],
  'keeps its source from the core': [
    'its source was released 0 times',
    {
      made() {
        // A reader with no output belongs to no channel.
        const channel = this.input as Channel<number>;
        const [value, error, end] = [this.value.bind(this), this.error.bind(this), this.end.bind(this)];
        channel.replaceReader({ input: undefined, value, error, end });
        this.input = channel;
      },
    },
  ],
  'releases its source by hand as well': [
    'its source was released 2 times',
    {
      made() {
        const producer = this.input?.producer;
        if (producer instanceof ProbeSource) this.output.own(producer);
      },
    },
  ],
  'says that it passes errors, and holds them': [
    'it says that errors pass at once',
    {
      error(error) {
        setTimeout(() => this.output.fail(error), 0);
      },
    },
  ],
  'says that it holds nothing, and keeps a value back': [
    'it gave [ 1 ] after it had said that it held nothing',
    {
      declares: { remembers: 'hidden' },
      value(value) {
        if (this.held !== undefined) this.output.send(this.held);
        this.held = value;
      },
      end() {
        if (this.held !== undefined) this.output.send(this.held);
        this.output.finish();
      },
    },
  ],
  'is done waiting before its value has gone': [
    'it gave [ 1 ] after it had said that it held nothing',
    {
      declares: { *holds() {} },
      value(value) {
        setTimeout(() => this.output.send(value), 1);
      },
    },
  ],
  'says that it remembers nothing, and counts': [
    'after a restore it gave',
    {
      value() {
        this.output.send((this.held = (this.held ?? 0) + 1));
      },
    },
  ],
  throws: [
    'it threw Error: boom',
    {
      value() {
        throw boom;
      },
    },
  ],
};

test.serial('a stage with no defect keeps the laws', async (t) => {
  t.deepEqual(await lawsBrokenBy({}), []);
});

for (const [title, [law, defect]] of Object.entries(defects)) {
  test.serial(`the kit catches a stage that ${title}`, async (t) => {
    const broken = await lawsBrokenBy(defect);
    t.true(
      broken.some((found) => found.startsWith(law)),
      broken.join('\n'),
    );
  });
}
