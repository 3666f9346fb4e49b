import type { Node } from 'web-tree-sitter';
import { LIMITS } from '../../base/limits';
import { readNumber } from './number';
import { Mistake } from './scanner';
import type { Declaration, Expression, FunctionDefinition, Item, Statement } from './syntax';
import { declarationKind, declare, readDeclarations } from './tree-declaration';
import { childOfType, childrenOf, isIdentifier, type TreeExpressions } from './tree-expression';

type If = Statement & { kind: 'if' };

const WRAPPERS =
  /^((function_)?statement(_or_null|_item)?|blocking_assignment|for_step|for_initialization|list_of_variable_assignments)$/;
const ASSIGNMENTS = /^((operator|nonblocking|variable)_assignment|inc_or_dec_expression|for_variable_declaration)$/;
const STATEMENTS = /^(function_)?statement(_or_null)?$/;
/** Synthesis passes over both. */
const PRINTS = /^\$(display|write|strobe|monitor)[boh]?\b/;
const ASSERTIONS = /^(simple|deferred)_immediate_(assert|assume|cover)_statement$/;

/** Reads procedural code. What the syntax model has no place for becomes `other`: it is still good Verilog. */
export function readStatement(expressions: TreeExpressions, outer: Node, depth = 0): Statement {
  const { node, parts } = innermost(outer);
  const span = expressions.span(node);
  try {
    if (depth <= LIMITS.nesting) return unwrapped(expressions, node, parts, depth) ?? { kind: 'other', ...span };
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
  }
  return { kind: 'other', isTooDeep: true, ...span };
}

function innermost(outer: Node): { node: Node; parts: Node[] } {
  let node = outer;
  let parts = childrenOf(node);
  while (WRAPPERS.test(node.type) && parts.filter((part) => part.isNamed).length === 1)
    parts = childrenOf((node = parts.find((part) => part.isNamed)!));
  return { node, parts };
}

/** The grammar may nest each `else if` in the one before. A long chain is no deep nesting, so it is walked in a loop. */
function ifChain(expressions: TreeExpressions, node: Node, statement: (child: Node) => Statement): If {
  const branches: If['branches'] = [];
  for (let parts = childrenOf(node); ;) {
    const bodies = parts.filter(({ type }) => STATEMENTS.test(type));
    const tests = parts.filter(({ type }) => type === 'cond_predicate');
    tests.forEach((test, i) => branches.push({ condition: expressions.read(test), body: statement(bodies[i]) }));
    const rest = bodies.at(tests.length);
    const next = rest && innermost(rest);
    if (next?.node.type !== 'conditional_statement')
      return { kind: 'if', branches, otherwise: rest && statement(rest), ...expressions.span(node) };
    parts = next.parts;
  }
}

function unwrapped(expressions: TreeExpressions, node: Node, parts: Node[], depth: number): Statement | undefined {
  const span = expressions.span(node);
  const { type } = node;
  const statement = (child: Node): Statement => readStatement(expressions, child, depth + 1);
  const ofType = (wanted: RegExp, among = parts): Node[] => among.filter((part) => wanted.test(part.type));
  const bodies = (among = parts): Statement[] => ofType(STATEMENTS, among).map(statement);

  if (ASSIGNMENTS.test(type)) return assignment(expressions, node, parts);
  if (type === 'seq_block') return { kind: 'sequence', ...withLocals(expressions, parts, bodies()), ...span };
  if (
    parts[0]?.type === ';' ||
    ASSERTIONS.test(type) ||
    (type === 'subroutine_call_statement' && PRINTS.test(node.text))
  )
    return { kind: 'sequence', declarations: [], statements: [], ...span };
  if (type === 'jump_statement') {
    const value = parts.length > 2 ? expressions.read(parts[1]) : undefined;
    return { kind: parts[0].type as 'return' | 'break' | 'continue', value, ...span };
  }
  if (type === 'loop_statement' && (parts[0].type === 'while' || parts[0].type === 'repeat')) {
    const [head, body] = [expressions.read(parts[2]), statement(parts[4])];
    return parts[0].type === 'while'
      ? { kind: 'while', condition: head, body, ...span }
      : { kind: 'repeat', count: head, body, ...span };
  }
  if (type === 'conditional_statement') return withNearestElse(ifChain(expressions, node, statement));
  if (type === 'case_statement' && ofType(/^(inside|matches)$/).length === 0) {
    const items = ofType(/^case_item$/).map((item) => ({
      labels: ofType(/^case_item_expression$/, childrenOf(item)).map((label) => expressions.read(label)),
      body: bodies(childrenOf(item))[0],
    }));
    return {
      kind: 'case',
      keyword: ofType(/^case_keyword$/)[0].text,
      subject: expressions.read(ofType(/^case_expression$/)[0]),
      branches: items.filter(({ labels }) => labels.length > 0),
      otherwise: items.find(({ labels }) => labels.length === 0)?.body,
      ...span,
    };
  }
  if (type === 'loop_statement' && parts[0].type === 'for' && parts.length === 9) {
    const [first, step, body] = [parts[2], parts[6], parts[8]].map(statement);
    const loop: Statement = { kind: 'for', first, condition: expressions.read(parts[4]), step, body, ...span };
    const counter = childOfType(parts[2], /^for_variable_declaration$/);
    const declarations = counter
      ? declare(expressions, counter, declarationKind(expressions, counter)).slice(0, 1)
      : [];
    return { kind: 'sequence', declarations, statements: [loop], ...span };
  }
  if (type === 'procedural_timing_control_statement' && parts[0].type === 'event_control') {
    const events = parts[0]
      .descendantsOfType('event_expression')
      .map(childrenOf)
      .filter((event) => !event.some((part) => part.type === 'event_expression'));
    if (events.some((event) => event.length > 2 || event[0].text === 'edge')) return undefined;
    const edges = events
      .filter((event) => event.length === 2)
      .map(([edge, signal]) => ({ rising: edge.text === 'posedge', signal: expressions.read(signal) }));
    return { kind: 'wait', edges, levels: edges.length < events.length, body: statement(parts[1]), ...span };
  }
  return undefined;
}

/** An `else` belongs to the nearest `if` that has none, but the grammar may give it to an outer one. */
function withNearestElse(statement: If): If {
  const { branches, end } = statement;
  for (let i = branches.length - 1; i >= 0; i--) {
    const open = openIf(branches[i].body);
    if (!open) continue;
    open.branches = open.branches.concat(branches.splice(i + 1));
    Object.assign(open, { otherwise: statement.otherwise, end });
    statement.otherwise = undefined;
  }
  return statement;
}

/** The `if` that an `else` right after this statement would belong to. */
function openIf(statement: Statement): If | undefined {
  if ('body' in statement) return openIf(statement.body);
  // The scope round a `for` has no `begin` of its own.
  if (statement.kind === 'sequence')
    return statement.statements.at(0)?.start === statement.start ? openIf(statement.statements[0]) : undefined;
  if (statement.kind !== 'if') return undefined;
  return statement.otherwise ? openIf(statement.otherwise) : (openIf(statement.branches.at(-1)!.body) ?? statement);
}

/** `a += b` and `a++` are spelt out. A delay within an assignment is passed over, as synthesis does. */
function assignment(expressions: TreeExpressions, node: Node, parts: Node[]): Statement | undefined {
  if (childOfType(node, /^delay_or_event_control$/)?.text.includes('@')) return undefined;
  const span = expressions.span(node);
  const target = expressions.read(parts.find((part) => part.type === 'variable_lvalue' || isIdentifier(part))!);
  const sign = childOfType(node, /operator$/)?.text ?? '=';
  const right = node.type.startsWith('inc')
    ? readNumber('1', span.start, span.end)
    : expressions.read(parts[parts.length - 1]);
  const value: Expression =
    sign === '=' ? right : { kind: 'binary', operator: sign.slice(0, -1), left: target, right, ...span };
  return { kind: 'assign', blocking: node.type !== 'nonblocking_assignment', target, value, ...span };
}

/** An automatic variable takes its initial value each time that its block is entered, so that becomes a statement. */
function withLocals(
  expressions: TreeExpressions,
  parts: Node[],
  code: Statement[],
): { declarations: Item[]; statements: Statement[] } {
  const unwrap = (part: Node): Node[] =>
    /^(tf|block)_item_declaration$/.test(part.type) ? childrenOf(part).flatMap(unwrap) : [part];
  const declarations: Item[] = [];
  const initialisers: Statement[] = [];
  for (const node of parts.flatMap(unwrap)) {
    for (const item of readDeclarations(expressions, node)) {
      if (item.kind === 'assign' && isAutomatic(node)) initialisers.push({ ...item, blocking: true });
      else declarations.push(item);
    }
  }
  return { declarations, statements: [...initialisers, ...code] };
}

function isAutomatic(declaration: Node): boolean {
  let owner: Node | null = declaration;
  if (!childOfType(owner, /^lifetime$/)) while (owner && owner.type !== 'function_declaration') owner = owner.parent;
  return owner !== null && childOfType(owner, /^lifetime$/)?.text === 'automatic';
}

export function readFunction(expressions: TreeExpressions, node: Node): FunctionDefinition {
  const body = childOfType(node, /^function_body_declaration$/)!;
  const parts = childrenOf(body);
  const list = childOfType(body, /^tf_port_list$/);
  let kind: Partial<Declaration> = { direction: 'input' };
  const listed = (list ? childrenOf(list) : []).flatMap((port) => {
    if (port.childCount > 1) kind = declarationKind(expressions, port, kind.direction);
    return declare(expressions, port, kind);
  });
  const code = parts.filter(({ type }) => STATEMENTS.test(type)).map((part) => readStatement(expressions, part));
  const { declarations, statements } = withLocals(expressions, parts, code);
  return {
    result: {
      ...declarationKind(expressions, body),
      kind: 'declaration',
      ...expressions.name(parts.find(isIdentifier)!),
    },
    declarations: [...listed, ...declarations],
    statements,
  };
}
