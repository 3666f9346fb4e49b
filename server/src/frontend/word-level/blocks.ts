import { sum } from '../../base/collections';
import type { Span } from '../../base/source';
import { ones } from '../dataflow/evaluate';
import { Fault } from '../elaborate/environment';
import type { Assign, Behaviour, Expression, Statement } from '../verilog/syntax';
import { type Draft, type Part, type Piece, type SignalScope, type Signal, unsupported } from './draft';
import { alone, readExpression } from './expressions';
import { placeOf } from './places';
import { Procedure } from './procedure';
import { aligned } from './writes';

type Wait = Statement & { kind: 'wait' };
type Edge = Wait['edges'][0];

/** A continuous assignment, or the initial value in a variable's declaration. */
export function readAssign(assign: Assign, isInitial: boolean, draft: Draft, scope: SignalScope): void {
  const procedure = new Procedure(draft, scope, assign);
  procedure.assign(assign.target, assign.value, false);
  if (isInitial) initialise(procedure, assign);
  else drive(procedure, assign);
}

/** An `always` block becomes registers or plain logic, and an `initial` block their first values. */
export function readBlock(block: Behaviour, draft: Draft, scope: SignalScope): void {
  const { keyword, body } = block;
  const procedure = new Procedure(draft, scope, block);
  if (keyword === 'initial' || keyword === 'always_comb') procedure.run(body);
  else if (body.kind !== 'wait') throw unsupported(block, `This ${keyword} block, which waits for no signal,`);
  else if (body.edges.length > 0) return readClocked(body, block, draft, scope);
  else procedure.run(body.body);
  if (keyword === 'initial') initialise(procedure, block);
  else drive(procedure, block);
}

/** What each signal holds once the block has run. */
function results({ flow }: Procedure, span: Span): Map<Signal, Piece[]> {
  const [blocking, delayed] = flow.state;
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
function readClocked({ edges, levels, body }: Wait, block: Span, draft: Draft, scope: SignalScope): void {
  if (levels || edges.length > 2) throw unsupported(block, 'A block that waits for more than a clock and a reset');
  const source = draft.range(block);
  const pass = (held?: Expression, level = false): Map<Signal, Piece[]> => {
    const procedure = new Procedure(draft, scope, block);
    const { flow } = procedure;
    if (held) {
      const { words, low, index, shift } = placeOf(held, procedure);
      if (index || shift !== undefined) throw unsupported(held, 'An edge of a variable select');
      flow.state[0].write(words[0], { low, width: 1, node: draft.constant(BigInt(level), 1, source) });
    }
    flow.state = flow.aside(() => procedure.run(body));
    return results(procedure, block);
  };
  const bitOf = ({ signal }: Edge): number =>
    draft.slice(alone(readExpression(signal, new Procedure(draft, scope, block))), 0, 1);

  const reset = edges.length > 1 ? resetAmong(edges, pass, block, draft) : undefined;
  const clockEdge = edges.find((edge) => edge !== reset?.edge)!;
  const timing = { clock: bitOf(clockEdge), edge: clockEdge.rising ? 'rising' : 'falling' } as const;
  const running = reset ? pass(reset.edge.signal, !reset.edge.rising) : pass();
  const active = reset && (reset.edge.rising ? bitOf(reset.edge) : draft.apply('not', [bitOf(reset.edge)], source));

  for (const signal of new Set([...running.keys(), ...(reset?.assigned.keys() ?? [])])) {
    for (const { part, pieces } of aligned([running.get(signal) ?? [], reset?.assigned.get(signal) ?? []])) {
      const { low, width } = part;
      const name = width === signal.width ? signal.name : signal.name + selectOf(signal, part);
      const node = draft.add({
        operator: 'register',
        width,
        operands: [],
        name,
        source: draft.range(signal.declaration),
      });
      const [next = node, cleared] = pieces.map((piece) => piece && draft.slice(piece.node, low - piece.low, width));
      const register = { name, node, next, ...timing, signal, low };
      const value = cleared === undefined ? undefined : draft.valueOf(cleared);
      signal.drivers.push({ ...part, node, span: block });
      if (active === undefined) draft.registers.push(register);
      else if (value !== undefined)
        draft.registers.push({ ...register, reset: { signal: active, value, asynchronous: true } });
      else if (cleared === undefined)
        draft.registers.push({ ...register, next: draft.apply('mux', [active, node, next], source) });
      else throw unsupported(block, `An asynchronous reset of ${name} to a value that is not constant`);
    }
  }
}

/** Of two edges, the reset is the one under which the block assigns more constant bits, and fewer others. */
function resetAmong(
  edges: Edge[],
  pass: (held: Expression, level: boolean) => Map<Signal, Piece[]>,
  block: Span,
  draft: Draft,
): { edge: Edge; assigned: Map<Signal, Piece[]> } {
  const worth = ({ node, width }: Piece): number => (draft.valueOf(node) === undefined ? -width : width);
  const candidates = edges
    .filter(({ signal }) => signal.kind === 'name' || signal.kind === 'index')
    .map((edge) => {
      const assigned = pass(edge.signal, edge.rising);
      return { edge, assigned, score: sum([...assigned.values()].flat(), worth) };
    })
    .sort((a, b) => b.score - a.score);
  const [best, other] = [candidates.at(0), candidates.at(1)];
  if (best && best.score > (other?.score ?? 0)) return best;
  throw unsupported(block, 'A block with two edges, of which neither resets it to constants,');
}

function selectOf({ bounds: { left, right } = { left: 0, right: 0 } }: Signal, { low, width }: Part): string {
  const index = (bit: number): number => (left >= right ? right + bit : right - bit);
  return width === 1 ? `[${index(low)}]` : `[${index(low + width - 1)}:${index(low)}]`;
}
