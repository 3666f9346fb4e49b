import type { Progress } from '../../../base/progress';
import { grouped } from '../../../base/wording';
import type { Statement } from '../syntax/syntax';
import type { Limits } from './limits';
import { type Environment, Fault } from './values';

/** A round of a loop, a call and an instance are one step each. What holds more memory counts for more. */
export const STEPS = { connection: 2, element: 10, label: 10, cell: 100, interface: 100 };

const STEPS_PER_REPORT = 1 << 15;

/** Stops a design that would run without end, and finds the loop that is to blame. */
export class Budget {
  steps = 0;
  private nextReport = 0;
  private readonly loops: { statement: Statement; environment: Environment; since: number }[] = [];

  constructor(
    readonly limits: Limits,
    private readonly progress: Progress,
  ) {}

  enterLoop(statement: Statement, environment: Environment): void {
    this.loops.push({ statement, environment, since: this.steps });
  }

  leaveLoop(): void {
    this.loops.pop();
  }

  spend(statement: Statement, steps = 1): void {
    this.steps += steps;
    if (this.steps > this.limits.maxSteps) throw this.exceeded('maxSteps', statement, steps);
    if (this.steps < this.nextReport) return;
    this.nextReport = this.steps + STEPS_PER_REPORT;
    this.progress.report('Generating', this.steps / this.limits.maxSteps);
  }

  /** `amount` is what the statement itself asks for. */
  exceeded(limit: keyof Limits, statement: Statement, amount = 1): Fault {
    // Of nested loops, the innermost that has run for most of the time; those within it do end.
    const isOwnFault = limit === 'maxDepth' || amount > this.limits[limit] / 2;
    const loop = isOwnFault ? undefined : this.loops.findLast(({ since }) => since <= this.steps / 2);
    const { noun, option } = WORDS[limit];
    const message = `${loop ? 'This loop' : 'The design'} was stopped at the limit of ${grouped(this.limits[limit])} ${noun}. If it does end, raise ${option}, or generate.${limit} in slicewright.json.`;
    const culprit = loop?.statement ?? statement;
    return new Fault(
      'rsg/limit',
      culprit.kind === 'call' ? culprit.word.range : culprit.range,
      message,
      loop?.environment,
    );
  }
}

const WORDS = {
  maxSteps: { noun: 'steps', option: '--max-steps' },
  maxDepth: { noun: 'calls within one another', option: '--max-depth' },
  maxInstances: { noun: 'instances', option: '--max-instances' },
};
