import { _ } from '../support';
import { subject, type Subjects } from './kit/law-kit';

type Numbers = _.Stream<number>;

const all = [1, 2, 3, 4, 5, 6];
const same = () => _.pipeline((s: Numbers) => s.map(Number));

async function* copied(source: Numbers) {
  for await (const n of source) yield n;
}

export const subjects: Subjects = {
  heartbeat: [
    subject({ build: (s) => s.heartbeat(5000, 0), output: all }),
    subject({ build: (s) => s.heartbeat(1, 0).compact(), output: all }),
  ],
  'a generator as a step': [
    subject({ build: (s) => s.through(_.pipeline(copied)), output: all }),
    // A request of the generator's that is under way cannot be taken back here.
    subject({
      build: (s) => s.through(_.pipeline((source: Numbers) => copied(source))),
      output: all,
      readsAhead: true,
    }),
  ],
  toNodeTransform: subject({
    build: (s) => s.through(same().toNodeTransform()),
    output: all,
    isEager: true,
    readsAhead: true,
  }),
  toWebTransform: subject({
    build: (s) => s.through(same().toWebTransform()),
    output: all,
    readsAhead: true,
  }),
};
