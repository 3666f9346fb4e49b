// Statements become instructions for a stack machine, so that a design's recursion is bounded by its own limit alone.
import type { SPECIAL_FORMS } from '../syntax/built-ins';
import type { Call, Clause, Statement, Variable } from '../syntax/syntax';
import { type Primitive, primitiveNamed } from './primitives';
import { keyIn, type Program, type ProcedureScope, scopesOf } from './scopes';
import type { Value } from './values';

export const enum Operation {
  Constant,
  Load,
  /** As `Load`, but a name that means nothing stands for itself. */
  Name,
  Member,
  Store,
  Drop,
  Jump,
  /** These two leave the value that they test, if they jump. */
  JumpIfTrue,
  JumpIfFalse,
  EnterLoop,
  Repeat,
  LeaveLoop,
  Primitive,
  Call,
  Return,
}

/** One shape for every operation keeps the machine's loop quick. */
export class Instruction {
  /** A slot, or -1 for a global; or where to jump. */
  operand = -1;
  /** How many indexes or arguments are on the stack. */
  count = 0;
  key = '';
  value: Value = false;
  primitive?: Primitive = undefined;
  routine?: Routine = undefined;

  constructor(
    readonly operation: Operation,
    readonly statement: Statement,
  ) {}
}

/** Its code starts with the arguments on the stack. */
export interface Routine {
  scope: ProcedureScope;
  code: Instruction[];
}

/** Takes a program whose syntax and argument counts are sound, and returns its main routine. */
export function compile(program: Program): Routine {
  const routines = new Map(scopesOf(program).map((scope): [ProcedureScope, Routine] => [scope, { scope, code: [] }]));
  for (const routine of routines.values()) new Compiler(program, routines, routine).body();
  return routines.get(program.main)!;
}

class Compiler {
  private readonly scope: ProcedureScope;
  private readonly code: Instruction[];

  constructor(
    private readonly program: Program,
    private readonly routines: Map<ProcedureScope, Routine>,
    { scope, code }: Routine,
  ) {
    this.scope = scope;
    this.code = code;
  }

  body(): void {
    const { procedure, body } = this.scope;
    const end: Statement = {
      kind: 'constant',
      value: false,
      range: procedure?.range ?? this.program.design.file.range(0, 0),
    };
    for (const formal of procedure?.formals.toReversed() ?? []) {
      this.access(Operation.Store, formal);
      this.emit(Operation.Drop, formal);
    }
    this.sequence(body, end);
    this.emit(Operation.Return, end);
  }

  private emit(operation: Operation, statement: Statement, fields?: Partial<Instruction>): Instruction {
    const instruction = Object.assign(new Instruction(operation, statement), fields);
    this.code.push(instruction);
    return instruction;
  }

  private land(jumps: Instruction[]): void {
    for (const jump of jumps) jump.operand = this.code.length;
  }

  /** Leaves the value of the last statement, or false. */
  private sequence(statements: Statement[], around: Statement): void {
    if (statements.length === 0) this.emit(Operation.Constant, around);
    statements.forEach((statement, k) => {
      if (k > 0) this.emit(Operation.Drop, around);
      this.statement(statement);
    });
  }

  private statement(statement: Statement): void {
    if (statement.kind === 'constant') this.emit(Operation.Constant, statement, { value: statement.value });
    else if (statement.kind === 'variable') this.access(Operation.Load, statement);
    else if (statement.kind === 'call') this.call(statement);
  }

  private access(operation: Operation, variable: Variable): void {
    for (const index of variable.indexes) this.statement(index);
    const key = operation === Operation.Member ? variable.key : keyIn(this.scope, this.program, variable);
    this.emit(operation, variable, {
      key,
      count: variable.indexes.length,
      operand: this.scope.bindings.get(key)?.slot ?? -1,
    });
  }

  private call(call: Call): void {
    const { word, args } = call;
    switch (word.name as keyof typeof SPECIAL_FORMS) {
      case 'setq':
      case 'assign':
        this.statement(args[1]);
        return this.access(Operation.Store, args[0] as Variable);
      case 'mk_instance':
        this.statement(args[1]);
        this.emit(Operation.Primitive, call, { primitive: primitiveNamed(word.name), count: 1 });
        return this.access(Operation.Store, args[0] as Variable);
      case 'subcell':
        this.statement(args[0]);
        return this.access(Operation.Member, args[1] as Variable);
      case 'prog':
        return this.sequence(args, call);
      case 'cond':
        return this.cond(call);
      case 'do':
        return this.loop(call);
      case 'and':
      case 'or':
        return this.shortCircuit(call, word.name === 'and');
    }
    const scope = this.program.procedures.get(word.name);
    args.forEach((arg, k) => {
      if (!scope && word.name === 'mk_cell' && k === 0 && arg.kind === 'variable') this.access(Operation.Name, arg);
      else this.statement(arg);
    });
    if (scope) this.emit(Operation.Call, call, { routine: this.routines.get(scope), count: args.length });
    else this.emit(Operation.Primitive, call, { primitive: primitiveNamed(word.name), count: args.length });
  }

  private cond(call: Call): void {
    const exits = (call.args as Clause[]).map((clause) => {
      const [test, ...body] = clause.args;
      this.statement(test);
      if (body.length === 0) return this.emit(Operation.JumpIfTrue, clause);
      const skip = this.emit(Operation.JumpIfFalse, clause);
      this.sequence(body, clause);
      const exit = this.emit(Operation.Jump, clause);
      this.land([skip]);
      this.emit(Operation.Drop, clause);
      return exit;
    });
    this.emit(Operation.Constant, call);
    this.land(exits);
  }

  private shortCircuit(call: Call, isAnd: boolean): void {
    this.emit(Operation.Constant, call, { value: isAnd });
    const exits = call.args.map((arg) => {
      const exit = this.emit(isAnd ? Operation.JumpIfFalse : Operation.JumpIfTrue, call);
      this.statement(arg);
      return exit;
    });
    this.land(exits);
  }

  private loop(call: Call): void {
    const [variable, first, next, exit, ...body] = call.args;
    this.emit(Operation.EnterLoop, call);
    this.statement(first);
    const top = this.code.length;
    this.access(Operation.Store, variable as Variable);
    this.emit(Operation.Drop, call);
    this.statement(exit);
    const done = this.emit(Operation.JumpIfTrue, call);
    this.sequence([...body, next], call);
    this.emit(Operation.Repeat, call, { operand: top });
    this.land([done]);
    this.emit(Operation.LeaveLoop, call);
  }
}
