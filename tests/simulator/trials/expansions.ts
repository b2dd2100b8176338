// Crawls a small graph with `expand`. A node must be visited as often as the source and the attempts that
// succeeded have asked for it, as soon as the limits allow, and the stream must end when nothing is left.
import type { _ } from '../../support';
import type { Dice } from '../dice';
import type { Scene } from '../scene';
import { codeOf, subjectOf } from './trial';

const [NODES, TIMEOUT] = [6, 4];

function draw(dice: Dice) {
  const isUnique = dice.oneIn(2);
  const keys = dice.maybe(2, () => dice.between(1, 3));
  return {
    isUnique,
    keys,
    keyConcurrency: keys && dice.between(1, 2),
    concurrency: dice.between(1, 4),
    attempts: dice.between(1, 2),
    /** How long the reader rests after each result. */
    rest: dice.oneOf([0, 0, 3]),
    seeds: dice.listOf(0, 4, () => ({ node: dice.between(0, NODES - 1), gap: dice.oneOf([0, 0, 2, 30]) })),
    nodes: Array.from({ length: NODES }, (_unused, node) => ({
      // Without `unique`, a cycle would have no end.
      links: dice.listOf(0, 2, () => dice.between(0, NODES - 1)).filter((link) => isUnique || link > node),
      takes: dice.oneOf([1, -1, 0, 3]),
      failures: dice.maybe(4, () => dice.between(1, 2)),
      failsByTimeout: dice.oneIn(3) || undefined,
    })),
  };
}

type Plan = ReturnType<typeof draw>;

/** One request for a node. The stream's values are these, so that two for one node can be told apart. */
interface Visit {
  node: number;
  attempts: number;
  isAdded: boolean;
  askedAt: number;
}

const visitOf = (node: number, isAdded: boolean): Visit => ({ node, attempts: 0, isAdded, askedAt: NaN });

class CrawlLedger {
  isReaderWaiting = true;
  readonly received: string[] = [];
  private readonly expected: string[] = [];
  /** The visits that count and are not over, in the order in which they were asked for. */
  private readonly open = new Set<Visit>();
  private readonly seen = new Set<number>();

  constructor(
    private readonly plan: Plan,
    private readonly scene: Scene,
  ) {}

  keyOf({ node }: Visit): number {
    return node % (this.plan.keys ?? 1);
  }

  read(visit: Visit): void {
    const { now } = this.scene.clock;
    const isPassedOver = (other: Visit) => other.isAdded && other.askedAt < now && this.mayStart(other);
    this.scene.note(`node ${visit.node} is read`);
    const isInTurn = ![...this.open].some(isPassedOver);
    this.scene.expect(isInTurn, 'the source went before added work', `node ${visit.node}`);
    this.ask(visit);
  }

  async attempt(visit: Visit, { add, signal }: _.ExpandContext<Visit>): Promise<string> {
    const { plan, scene } = this;
    const { links, takes, failures = 0, failsByTimeout } = plan.nodes[visit.node] as Plan['nodes'][number];
    const name = `node ${visit.node}`;
    scene.note(`${name} is visited`);
    scene.expect(this.open.has(visit), 'work was done that does not count', name);
    if (visit.attempts === 0) {
      scene.expect(this.begun.length < plan.concurrency, "an operator's concurrency was exceeded", name);
      scene.expect(this.mayStart(visit), 'calls with one key overlapped, or came out of order', name);
    }
    const fails = ++visit.attempts <= failures;
    const [first, ...others] = links.map((node) => visitOf(node, true));
    if (first) add(first);
    if (fails && failsByTimeout) {
      signal.addEventListener('abort', () => this.fail(visit, 'STRATH_TIMEOUT'));
      await new Promise((resolve) => signal.addEventListener('abort', resolve));
      others.forEach(add);
      return 'a late result';
    }
    await scene.sleep(takes);
    others.forEach(add);
    if (fails) throw (this.fail(visit, 'refused'), new Error('refused'));
    this.open.delete(visit);
    for (const added of first ? [first, ...others] : []) this.ask(added);
    this.expected.push(name);
    return name;
  }

  checkNoneIsDue(): void {
    const { plan, scene } = this;
    const isHandedOn = this.isReaderWaiting && this.received.length === this.expected.length;
    if (!isHandedOn || this.begun.length >= plan.concurrency) return;
    const due = [...this.open].find((visit) => this.mayStart(visit));
    scene.expect(due === undefined, 'a call waited though its limits had room', `node ${due?.node}`);
  }

  checkEnd(): void {
    const { scene } = this;
    const [got, expected] = [this.received.toSorted().join('; '), this.expected.toSorted().join('; ')];
    scene.expect(this.open.size === 0, 'a stream ended with work left', `${this.open.size} visits`);
    scene.expect(got === expected, 'calls gave wrong results', `[${got}], not [${expected}]`);
  }

  private get begun(): Visit[] {
    return [...this.open].filter(({ attempts }) => attempts > 0);
  }

  /** Whether it has yet to start, and its key allows that. */
  private mayStart(visit: Visit): boolean {
    const { keyConcurrency } = this.plan;
    if (visit.attempts > 0 || keyConcurrency === undefined) return visit.attempts === 0;
    const line = [...this.open].filter((other) => this.keyOf(other) === this.keyOf(visit));
    return line.indexOf(visit) < keyConcurrency;
  }

  private ask(visit: Visit): void {
    if (this.plan.isUnique && this.seen.has(visit.node)) return;
    this.seen.add(visit.node);
    visit.askedAt = this.scene.clock.now;
    this.open.add(visit);
  }

  private fail(visit: Visit, reason: string): void {
    if (visit.attempts < this.plan.attempts) return;
    this.open.delete(visit);
    this.expected.push(`node ${visit.node} in expand, ${visit.attempts}: ${reason}`);
  }
}

async function run(plan: Plan, scene: Scene): Promise<void> {
  const { clock, library } = scene;
  const { _ } = library;
  const { concurrency, keyConcurrency, attempts, seeds } = plan;
  const ledger = new CrawlLedger(plan, scene);
  let [count, hasEnded] = [0, false];

  const source = _<Visit>((push, next) => {
    const seed = seeds[count++];
    if (seed === undefined) return push(null, _.nil);
    clock.schedule(() => (push(null, visitOf(seed.node, false)), next()), seed.gap);
  });

  async function receive(outcome: string) {
    scene.note(`the reader gets ${outcome}`);
    ledger.received.push(outcome);
    ledger.isReaderWaiting = false;
    if (plan.rest > 0) await scene.sleep(plan.rest);
    ledger.isReaderWaiting = true;
  }

  clock.onIdle = () => ledger.checkNoneIsDue();
  await scene.settle(() =>
    source
      .tap((visit) => ledger.read(visit))
      .expand((visit, context) => ledger.attempt(visit, context), {
        ...{ concurrency, keyConcurrency, timeout: TIMEOUT, retry: { attempts, delay: 2 } },
        key: plan.keys === undefined ? undefined : (visit) => ledger.keyOf(visit),
        unique: plan.isUnique ? 'node' : undefined,
      })
      .tapAsync(receive)
      .deadLetter<Visit>(({ value, stage, attempts: made, error }) =>
        receive(`node ${value.node} in ${stage}, ${made}: ${codeOf(error)}`),
      )
      .done(() => ((hasEnded = true), ledger.checkEnd())),
  );
  scene.expect(hasEnded && count > seeds.length, 'a stream never finished its calls', '');
}

export const expansions = subjectOf({ name: 'expansions', draw, run });
