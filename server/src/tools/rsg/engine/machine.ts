import { Alias } from '../syntax/parameters';
import type { Call, Variable } from '../syntax/syntax';
import { Arguments } from './arguments';
import { STEPS } from './budget';
import { type Instruction, Operation, type Routine } from './compile';
import type { World } from './primitives';
import { described, Environment, Fault, type Index, indexOf, type Value } from './values';
import type { Variables } from './variables';

/** Runs a compiled design. A `Fault` that comes out of it has its environment. */
export function execute(main: Routine, variables: Variables, world: World): void {
  const { budget } = world;
  const stack: Value[] = [];
  const returns: { code: Instruction[]; next: number }[] = [];
  const args = new Arguments(stack, world.workspace.cells);
  let environment = new Environment(main.scope);
  let { code } = main;
  try {
    for (let next = 0; ;) {
      const instruction = code[next++];
      const { statement, operand, count } = instruction;
      switch (instruction.operation) {
        case Operation.Load: {
          const held = count === 0 && operand >= 0 ? environment.slots[operand] : undefined;
          stack.push(
            held ?? variables.load(environment, instruction.key, popIndex(stack, instruction), statement as Variable),
          );
          break;
        }
        case Operation.Constant:
          stack.push(instruction.value);
          break;
        case Operation.Drop:
          stack.pop();
          break;
        case Operation.Primitive: {
          const value = instruction.primitive!(args.of(statement as Call, count, environment), world);
          for (let k = 0; k < count; k++) stack.pop();
          stack.push(value);
          break;
        }
        case Operation.Store: {
          const index = popIndex(stack, instruction);
          if (index !== undefined) budget.spend(statement, STEPS.element);
          variables.store(environment, operand, instruction.key, index, stack[stack.length - 1], statement as Variable);
          break;
        }
        case Operation.JumpIfTrue:
        case Operation.JumpIfFalse:
          if ((stack[stack.length - 1] === false) === (instruction.operation === Operation.JumpIfFalse)) next = operand;
          else stack.pop();
          break;
        case Operation.Jump:
          next = operand;
          break;
        case Operation.Member: {
          const index = popIndex(stack, instruction);
          stack.push(
            variables.load(asEnvironment(stack.pop()!, instruction), instruction.key, index, statement as Variable),
          );
          break;
        }
        case Operation.Repeat:
          budget.spend(statement);
          next = operand;
          break;
        case Operation.Call:
          budget.spend(statement);
          if (returns.push({ code, next }) > budget.limits.maxDepth) throw budget.exceeded('maxDepth', statement);
          environment = new Environment(instruction.routine!.scope, statement as Call, environment);
          code = instruction.routine!.code;
          next = 0;
          break;
        case Operation.Return:
          if (!environment.caller) return;
          if (environment.scope.procedure!.isMacro) stack[stack.length - 1] = environment;
          environment = environment.caller;
          ({ code, next } = returns.pop()!);
          break;
        case Operation.EnterLoop:
          budget.enterLoop(statement, environment);
          break;
        case Operation.LeaveLoop:
          budget.leaveLoop();
          break;
        case Operation.Name: {
          const found = variables.find(
            environment,
            instruction.key,
            popIndex(stack, instruction),
            statement as Variable,
          );
          stack.push(found instanceof Alias ? found.name : found);
        }
      }
    }
  } catch (error) {
    if (error instanceof Fault) error.environment ??= environment;
    throw error;
  }
}

function popIndex(stack: Value[], { count, statement }: Instruction): Index | undefined {
  if (count === 0) return undefined;
  const second = count > 1 ? asIndex(stack.pop()!, statement as Variable, 1) : undefined;
  return indexOf(asIndex(stack.pop()!, statement as Variable, 0), second);
}

function asIndex(value: Value, { indexes }: Variable, k: number): number {
  if (typeof value === 'number') return value;
  throw new Fault('rsg/wrong-value', indexes[k].range, `An index is a number, but this is ${described(value)}.`);
}

function asEnvironment(value: Value, { statement }: Instruction): Environment {
  if (value instanceof Environment) return value;
  const message = `subcell looks into the environment that a macro returns, but was given ${described(value)}.`;
  throw new Fault('rsg/wrong-value', statement.range, message);
}
