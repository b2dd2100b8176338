// Runs a job under `checkpoint`, interrupts it, and runs it again from its last save. Saves must come, each must
// be true, and the two runs together must do every row.
import type { Dice } from '../dice';
import type { Scene } from '../scene';
import { Job, type Piece } from './job';
import { BadRow, type JobStep, jobSteps, type Pieces } from './job-steps';
import { subjectOf } from './trial';

/** Longer than any interval, all the work that is drawn and the slowest poll together. */
const LONG_REST = 60_000;

interface StepPlan {
  name: string;
  n: number;
  inner: StepPlan[] | undefined;
}

const stepOf = ({ name }: { name: string }) => jobSteps[name] as JobStep;

function drawSteps(dice: Dice, depth: number): StepPlan[] {
  const names = Object.keys(jobSteps).filter((name) => {
    const { isTopOnly, nests } = stepOf({ name });
    return depth === 0 || (!isTopOnly && (depth < 2 || !nests));
  });
  return dice.listOf(0, depth === 0 ? 4 : 2, () => {
    const name = dice.oneOf(names);
    return { name, n: dice.between(1, 4), inner: stepOf({ name }).nests && drawSteps(dice, depth + 1) };
  });
}

function draw(dice: Dice) {
  const isSteady = dice.oneIn(2);
  return {
    steps: drawSteps(dice, 0),
    /** How long the source takes over each row. */
    gaps: dice.listOf(1, 20, () => (isSteady ? 0 : dice.oneOf([0, 0, 0, 0, 1, 2, 6, LONG_REST]))),
    every: dice.oneOf([1, 2, 3, 5, 1000]),
    interval: dice.oneOf([1000, 0, 3, 20, Infinity]),
    waits: dice.listOf(1, 5, () => dice.oneOf([1, -1, 0, 2, 5, 13, 40])),
    saveTakes: dice.oneOf([-1, -1, 3, 30]),
    isReaderSlow: dice.oneIn(3) || undefined,
    trouble: dice.maybe(2, () => ({
      kind: dice.oneOf([
        'abort',
        'graceful stop',
        'source is cut short',
        'source has an error',
        'save fails',
        'take',
      ]),
      /** In rows, or in milliseconds for a signal. */
      at: dice.between(0, 12),
    })),
  };
}

type Plan = ReturnType<typeof draw>;

const allOf = (steps: StepPlan[]): StepPlan[] => steps.flatMap((step) => [step, ...allOf(step.inner ?? [])]);

/** What inner sources do is no reason to restart. */
const mayRestart = (steps: StepPlan[]): boolean =>
  steps.some((step) => {
    const { listed, nests } = stepOf(step);
    return listed === 'restarts' || (nests === 'in a branch' && mayRestart(step.inner ?? []));
  });

class Run {
  readonly job: Job;
  /** Whether the library refused the steps, so that the job cannot be done at all. */
  isRefused = false;
  private readonly trouble: Plan['trouble'];
  private readonly used: JobStep[];
  /** Whether anything has happened after which saves may stop. */
  private isSpoilt = false;
  private isOver = false;
  private stepRuns = 0;

  constructor(
    private readonly plan: Plan,
    private readonly scene: Scene,
    saved: number,
    isTroubled: boolean,
  ) {
    this.job = new Job(scene, saved, plan.waits, isTroubled);
    this.trouble = isTroubled ? plan.trouble : undefined;
    this.used = allOf(plan.steps).map(stepOf);
  }

  start(): void {
    const { job, plan, trouble } = this;
    const steps = (rows: Pieces) => (this.stepRuns++, this.apply(plan.steps, rows, true).tap(job.finish));
    const results = this.source()
      .takeUntil(this.signalFor('graceful stop'))
      .tap((piece) => this.admit(piece))
      .checkpoint(steps, (piece) => this.save(piece), { every: plan.every, interval: plan.interval })
      .errors((error) => this.hear(error));
    void (trouble?.kind === 'take' ? results.take(trouble.at) : results)
      .forEach(() => plan.isReaderSlow && job.wait(), { signal: this.signalFor('abort') })
      .catch((error: unknown) => this.hear(error))
      .then(() => (this.isOver = true));
  }

  check(): void {
    const { job, plan, scene, trouble } = this;
    scene.expect(this.isOver, 'a job never ended', this.progress);
    const isRestartDue = this.stepRuns <= 1 || mayRestart(plan.steps);
    scene.expect(
      isRestartDue,
      'steps restarted for no operator that the manual lists',
      `${this.stepRuns} runs`,
    );
    if (!this.expectsSaves) return;
    const isAllRead = trouble?.kind === 'graceful stop' || job.read === plan.gaps.length - 1;
    scene.expect(isAllRead && job.isIdle, 'a job ended normally with rows not done', this.progress);
    scene.expect(job.saved === job.read, 'a job ended normally without a last save', this.progress);
    const isClosed = job.writables.every(({ writableFinished }) => writableFinished);
    scene.expect(isClosed, 'a job ended normally with a writable unfinished', '');
  }

  private get progress(): string {
    return `row ${this.job.read} was read, and row ${this.job.saved} saved`;
  }

  private get expectsSaves(): boolean {
    const mayStop =
      this.trouble?.kind === 'take' || (this.job.isTroubled && this.used.some(({ stops }) => stops));
    return !this.isSpoilt && !mayStop;
  }

  private apply(steps: StepPlan[], start: Pieces, isTop: boolean): Pieces {
    const { job, scene } = this;
    return steps.reduce(
      (pieces, step) =>
        stepOf(step).build(pieces, {
          _: scene.library._,
          job,
          n: step.n,
          inner: (own) => this.apply(step.inner ?? [], own, false),
          outside: (make) => (isTop ? job.outside(step, make) : make()),
        }),
      start,
    );
  }

  private source(): Pieces {
    const { job, plan, scene, trouble } = this;
    const { _ } = scene.library;
    let row = job.saved;
    const rows: Pieces = _<Piece>((push, next) => {
      const gap = plan.gaps[++row];
      if (gap === undefined) return push(null, _.nil);
      const send = () => {
        if (gap === LONG_REST) this.checkAfterRest();
        if (row === trouble?.at && trouble.kind === 'source is cut short')
          return void rows.destroy(new BadRow());
        if (row === trouble?.at && trouble.kind === 'source has an error') push(new Error('harmless'));
        push(null, { row });
        next();
      };
      if (gap === 0) send();
      else scene.clock.schedule(send, gap);
    });
    return rows;
  }

  private signalFor(kind: 'abort' | 'graceful stop'): AbortSignal {
    const controller = new AbortController();
    if (this.trouble?.kind === kind)
      this.scene.clock.schedule(() => controller.abort(new BadRow()), this.trouble.at * 3);
    return controller.signal;
  }

  /** Where nothing waits, a source that never does either must not keep the saves from coming. */
  private admit(piece: Piece): void {
    const { job, plan, scene } = this;
    scene.note(`row ${piece.row} is read`);
    job.read = job.reopen(piece).row;
    if (!this.expectsSaves || plan.saveTakes > 0 || !this.used.every(({ isPrompt }) => isPrompt)) return;
    scene.expect(
      job.read - job.saved <= 3 * plan.every + 1,
      'saves fell behind a busy source',
      this.progress,
    );
  }

  private checkAfterRest(): void {
    const { job, plan, scene } = this;
    if (this.isOver || !this.expectsSaves || this.used.some(({ waitsForMore }) => waitsForMore)) return;
    // With no interval, a batch or an aggregate may rightly hold rows until the next save is due.
    const isUpToDate =
      plan.interval < Infinity ? job.saved === job.read : job.read - job.saved < 2 * plan.every;
    scene.expect(isUpToDate, 'no save came while the source was idle', this.progress);
  }

  private async save(piece: Piece): Promise<void> {
    const { job, plan, trouble } = this;
    if (trouble?.kind === 'save fails' && piece.row >= trouble.at) throw new BadRow();
    await job.save(piece, plan.saveTakes);
  }

  private hear(error: unknown): void {
    const { code = '', message } = error as Error & { code?: string };
    this.scene.note(`the job is told: ${message}`);
    const isHarmless = message === 'harmless';
    this.isSpoilt ||= !isHarmless || this.used.some(({ isFragile }) => isFragile);
    if (isHarmless || error instanceof BadRow) return;
    this.isRefused = code.startsWith('STRATH_') && this.used.some(({ listed }) => listed === 'not');
    this.scene.expect(this.isRefused, 'a sound job failed', message);
  }
}

async function run(plan: Plan, scene: Scene): Promise<void> {
  const first = new Run(plan, scene, -1, true);
  await scene.settle(() => first.start());
  first.check();
  if (first.isRefused || scene.findings.length > 0) return;

  scene.note('the job starts again');
  const resumedAfter = first.job.saved;
  const second = new Run(plan, scene, resumedAfter, false);
  await scene.settle(() => second.start());
  second.check();
  const lost = [...plan.gaps.keys()].filter((row) => !(row <= resumedAfter ? first : second).job.isDone(row));
  scene.expect(second.isRefused || lost.length === 0, 'a restart lost rows', lost.join());
}

export const checkpoints = subjectOf({ name: 'checkpoints', draw, run });
