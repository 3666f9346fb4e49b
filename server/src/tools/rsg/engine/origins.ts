import { getOrMake } from '../../../base/collections';
import type { Call, Statement } from '../syntax/syntax';
import { callsWithin } from '../syntax/syntax';
import { ARRAY_SCOPE, type Binding, bindingOf, type Program, type ProcedureScope, scopesOf } from './scopes';

const MOST_ROUNDS = 12;

/** For each `subcell`, the macros whose environments can be seen to reach it, without running the design. */
export function subcellOrigins(program: Program): Map<Call, ProcedureScope[]> {
  /** What a variable may hold, or a function return. */
  const held = new Map<Binding | ProcedureScope, Set<ProcedureScope>>();
  const heldBy = (holder?: Binding | ProcedureScope): ProcedureScope[] => [...((holder && held.get(holder)) ?? [])];
  let grew = true;
  const give = (holder: Binding | ProcedureScope | undefined, macros: ProcedureScope[]): void => {
    if (!holder || macros.length === 0) return;
    const set = getOrMake(held, holder, () => new Set<ProcedureScope>());
    const { size } = set;
    for (const macro of macros) set.add(macro);
    grew ||= set.size > size;
  };

  const origins = (statement: Statement | undefined, scope: ProcedureScope): ProcedureScope[] => {
    if (!statement || statement.kind === 'constant') return [];
    if (statement.kind === 'variable') return heldBy(bindingOf(statement, scope, program));
    const { args } = statement;
    if (statement.kind === 'clause') return origins(args.at(-1), scope);
    const { name } = statement.word;
    const callee = program.procedures.get(name);
    if (callee) return callee.procedure!.isMacro ? [callee] : heldBy(callee);
    if (name === 'array') return [ARRAY_SCOPE];
    if (name === 'cond') return args.flatMap((clause) => origins(clause, scope));
    const member = args.at(1);
    if (name === 'subcell' && member?.kind === 'variable')
      return [...new Set(origins(args[0], scope).flatMap((macro) => heldBy(macro.bindings.get(member.key))))];
    return ['setq', 'assign', 'prog'].includes(name) ? origins(args.at(-1), scope) : [];
  };

  const calls = scopesOf(program).flatMap((scope) => callsWithin(scope.body).map((call) => ({ call, scope })));
  for (let round = 0; grew && round < MOST_ROUNDS; round++) {
    grew = false;
    for (const scope of program.procedures.values()) give(scope, origins(scope.body.at(-1), scope));
    for (const { call, scope } of calls) {
      const { word, args } = call;
      const callee = program.procedures.get(word.name);
      callee?.procedure!.formals.forEach(({ key }, k) => give(callee.bindings.get(key), origins(args[k], scope)));
      if ((word.name === 'setq' || word.name === 'assign') && args[0]?.kind === 'variable')
        give(bindingOf(args[0], scope, program), origins(args[1], scope));
    }
  }
  const subcells = calls.filter(({ call }) => call.word.name === 'subcell');
  return new Map(subcells.map(({ call, scope }) => [call, [...new Set(origins(call.args[0], scope))]]));
}
