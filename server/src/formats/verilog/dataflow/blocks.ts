import { ones } from '../../../model/dataflow-evaluate';
import type { Span } from '../../../model/source';
import { Fault } from '../elaborate/environment';
import type { Assign, Behaviour, Expression, Statement } from '../syntax';
import { type Draft, type Part, type Piece, type Scope, type Signal, unsupported } from './draft';
import { alone, readExpression, truthOf } from './expressions';
import { placeOf } from './places';
import { Procedure } from './procedure';
import { aligned } from './writes';

type Wait = Statement & { kind: 'wait' };

/** A continuous assignment, or the initial value in a variable's declaration. */
export function readAssign(assign: Assign, isInitial: boolean, draft: Draft, scope: Scope): void {
  const procedure = new Procedure(draft, scope, assign);
  procedure.assign(assign.target, assign.value, false);
  if (isInitial) initialise(procedure, assign);
  else drive(procedure, assign);
}

/** An `always` block becomes registers or plain logic, and an `initial` block their first values. */
export function readBlock(block: Behaviour, draft: Draft, scope: Scope): void {
  const { keyword, body } = block;
  const procedure = new Procedure(draft, scope, block);
  if (keyword === 'initial' || keyword === 'always_comb') procedure.run(body);
  else if (body.kind !== 'wait') throw unsupported(block, `This ${keyword} block, which waits for no signal,`);
  else if (body.edges.length > 0) return readClocked(body, () => new Procedure(draft, scope, block), block);
  else procedure.run(body.body);
  if (keyword === 'initial') initialise(procedure, block);
  else drive(procedure, block);
}

/** What each signal holds once the block has run. */
function results({ writes: [blocking, delayed] }: Procedure, span: Span): Map<Signal, Piece[]> {
  const mixed = [...delayed.own.keys()].find((signal) => blocking.own.has(signal));
  if (mixed) throw unsupported(span, `A block that assigns ${mixed.name} with both = and <=`);
  return new Map([...blocking.own, ...delayed.own]);
}

function drive(procedure: Procedure, span: Span): void {
  for (const [signal, pieces] of results(procedure, span))
    for (const piece of pieces) signal.drivers.push({ ...piece, span });
}

function initialise(procedure: Procedure, span: Span): void {
  for (const [signal, pieces] of results(procedure, span)) {
    for (const { low, width, node } of pieces) {
      const value = procedure.draft.valueOf(node);
      if (value === undefined)
        throw new Fault('verilog/not-constant', span, `The initial value of ${signal.name} must be a constant.`);
      signal.initial = ((signal.initial ?? 0n) & ~(ones(width) << BigInt(low))) | (value << BigInt(low));
    }
  }
}

/** With an asynchronous reset, the block is run twice: with the reset held active, and with it held idle. */
function readClocked(wait: Wait, fresh: () => Procedure, block: Span): void {
  const { edges, levels, body } = wait;
  if (levels || edges.length > 2) throw unsupported(block, 'A block that waits for more than a clock and a reset');
  const outside = fresh();
  const { draft } = outside;
  const source = draft.range(block);
  const bitOf = (signal: Expression): number => draft.slice(alone(readExpression(signal, outside)), 0, 1);
  const holding = ({ signal }: Wait['edges'][0], level: boolean): Procedure => {
    const procedure = fresh();
    const { words, low } = placeOf(signal, procedure);
    procedure.writes[0].write(words[0], { low, width: 1, node: draft.constant(BigInt(level), 1, source) });
    procedure.writes[0] = procedure.writes[0].branch();
    return procedure;
  };

  let first = body;
  while (first.kind === 'sequence' && first.statements.length === 1) first = first.statements[0];
  const test = first.kind === 'if' ? first.branches[0].condition : undefined;
  const isTested = (edge: Wait['edges'][0]): boolean =>
    test !== undefined && draft.valueOf(truthOf(test, holding(edge, edge.rising))) !== undefined;
  const reset = edges.length > 1 ? edges.findLast(isTested) : undefined;
  if (edges.length > 1 && !reset)
    throw unsupported(block, 'A block with two edges that does not start by testing its reset');
  const clockEdge = edges.find((edge) => edge !== reset)!;
  const clock = bitOf(clockEdge.signal);
  const passes = reset ? [holding(reset, !reset.rising), holding(reset, reset.rising)] : [fresh()];
  const [running, resetting = new Map<Signal, Piece[]>()] = passes.map((procedure) => {
    procedure.run(body);
    return results(procedure, block);
  });
  const active = reset && (reset.rising ? bitOf(reset.signal) : draft.apply('not', [bitOf(reset.signal)], source));

  for (const signal of new Set([...running.keys(), ...resetting.keys()])) {
    const sides = [running.get(signal) ?? [], resetting.get(signal) ?? []];
    for (const { part, pieces } of aligned(sides)) {
      const { low, width } = part;
      const [next, cleared] = pieces.map((piece) => piece && draft.slice(piece.node, low - piece.low, width));
      const name = width === signal.width ? signal.name : signal.name + selectOf(signal, part);
      const node = draft.add({
        operator: 'register',
        width,
        operands: [],
        name,
        source: draft.range(signal.declaration),
      });
      const register = {
        name,
        node,
        next: next ?? node,
        clock,
        edge: clockEdge.rising ? 'rising' : 'falling',
        signal,
        low,
      } as const;
      const value = cleared === undefined ? undefined : draft.valueOf(cleared);
      signal.drivers.push({ ...part, node, span: block });
      if (active === undefined) draft.registers.push(register);
      else if (value !== undefined)
        draft.registers.push({ ...register, reset: { signal: active, value, asynchronous: true } });
      else if (cleared === undefined)
        draft.registers.push({ ...register, next: draft.apply('mux', [active, node, register.next], source) });
      else throw unsupported(block, `An asynchronous reset of ${name} to a value that is not constant`);
    }
  }
}

function selectOf({ bounds: { left, right } = { left: 0, right: 0 } }: Signal, { low, width }: Part): string {
  const index = (bit: number): number => (left >= right ? right + bit : right - bit);
  return width === 1 ? `[${index(low)}]` : `[${index(low + width - 1)}:${index(low)}]`;
}
