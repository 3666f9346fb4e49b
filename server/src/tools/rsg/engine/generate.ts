// Cyrus Bamji, "A Design by Example Regular Structure Generator". docs/papers.md lists where we depart from it.
import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import type { Progress } from '../../../base/progress';
import { Budget } from './budget';
import { compile } from './compile';
import type { Limits } from './limits';
import { execute } from './machine';
import type { Surroundings } from './primitives';
import type { Program } from './scopes';
import { type Environment, Fault, printed, type Related } from './values';
import { Variables } from './variables';
import type { Workspace } from './workspace';

/** How many calls of a long chain are shown at each end. */
const CHAIN_ENDS = 4;

/** Runs a sound program, which makes its cells in the workspace. Returns whether it ran to its end. */
export function generate(
  program: Program,
  workspace: Workspace,
  { limits, progress, surroundings }: { limits: Limits; progress: Progress; surroundings: Surroundings },
  diagnostics: Diagnostics,
): boolean {
  try {
    const world = { surroundings, workspace, budget: new Budget(limits, progress) };
    execute(compile(program), new Variables(program.parameters, workspace.cells), world);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const { text, related } = chainOfCalls(error.environment);
    diagnostics.add(error.code, error.range, error.message + text, { related: [...error.related, ...related] });
    return false;
  }
  workspace.graph.reportLeftovers(diagnostics);
  return true;
}

function chainOfCalls(innermost: Environment | undefined): { text: string; related: Related[] } {
  const chain: Environment[] = [];
  for (let environment = innermost; environment?.call; environment = environment.caller) chain.push(environment);
  const hidden = Math.max(0, chain.length - 2 * CHAIN_ENDS);
  const shown = chain.toSpliced(CHAIN_ENDS, hidden);
  const steps = shown.map((environment) => `${callText(environment)} on line ${environment.call!.range.line}`);
  if (hidden > 0) steps.splice(CHAIN_ENDS, 0, `${hidden} more calls`);
  return {
    text: steps.length > 0 ? ` In ${steps.join(', from ')}.` : '',
    related: shown.map((environment) => ({
      range: environment.call!.range,
      message: `In ${callText(environment)}, called here.`,
    })),
  };
}

/** The call with the values of its formals, where they are short enough to tell calls apart. */
function callText({ scope, slots }: Environment): string {
  const values = scope.procedure!.formals.map(({ key, word }) => {
    const value = slots[scope.bindings.get(key)!.slot]!;
    return printed(value).includes(' ') ? word.name : printed(value);
  });
  return `(${[scope.name, ...values].join(' ')})`;
}
