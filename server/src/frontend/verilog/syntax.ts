import type { IntList } from '../../base/collections';
import type { Span } from '../../base/source';
import type { Direction } from '../../db/technology';

/** The syntax model that both the streaming reader and the tree-sitter reader produce. */
export type Expression = Span &
  (
    | { kind: 'name'; name: string }
    /** `floating` marks the x and z bits, and `unknown` the x bits alone. `'0` and `'1` fill whatever width they meet. */
    | {
        kind: 'number';
        value: bigint;
        width?: number;
        floating: bigint;
        unknown?: bigint;
        signed: boolean;
        fills?: boolean;
        /** Written with a base, as `'hff` is. */
        based?: boolean;
      }
    | { kind: 'index'; target: Expression; index: Expression }
    | { kind: 'slice'; target: Expression; form: ':' | '+:' | '-:'; left: Expression; right: Expression }
    | { kind: 'member'; target: Expression; name: string }
    | { kind: 'concatenation'; parts: Expression[]; times?: Expression }
    | { kind: 'unary'; operator: string; operand: Expression }
    | { kind: 'binary'; operator: string; left: Expression; right: Expression }
    | { kind: 'choice'; condition: Expression; then: Expression; otherwise: Expression }
    | { kind: 'call'; name: string; operands: Expression[] }
    | { kind: 'other' }
  );

export interface Name extends Span {
  name: string;
}

export interface Range {
  left: Expression;
  right: Expression;
}

export interface Declaration extends Name {
  kind: 'declaration';
  direction?: Direction;
  /** `wire`, `supply0`, `reg` and so on. */
  netType?: string;
  /** `integer`, `real`, a type's name and so on: whatever is not a plain vector. */
  dataType?: string;
  /** As written; an `integer` is signed without saying so. */
  signed?: boolean;
  range?: Range;
  /** A packed array's ranges after the first. */
  innerRanges?: Range[];
  /** The ranges of an array of nets. */
  dimensions?: Range[];
}

export interface Parameter extends Name, Pick<Declaration, 'dataType' | 'signed' | 'range'> {
  kind: 'parameter';
  local: boolean;
  value: Expression;
}

/** A port or parameter connection; it has no `port` when it is positional. `*` stands for `.*`. */
export interface Connection extends Span {
  port?: string;
  value?: Expression;
}

export interface Instance extends Span {
  kind: 'instance';
  type: Name;
  /** Empty for a primitive that has none. */
  name: string;
  primitive: boolean;
  array?: Range;
  parameters?: Connection[];
  connections: Connection[];
}

/** Consecutive instances of the commonest form, as numbers: see plain-run.ts. It means just what they would one by one. */
export interface PlainRun {
  kind: 'plain';
  start: number;
  symbols: string[];
  names: string[];
  records: IntList;
  instanceAt(start: number): Instance;
}

export interface Assign extends Span {
  kind: 'assign';
  target: Expression;
  value: Expression;
}

export interface Block extends Span {
  kind: 'block';
  name?: string;
  items: Item[];
}

export interface Loop extends Span {
  kind: 'loop';
  variable: string;
  first: Expression;
  condition: Expression;
  next: Expression;
  body: Block;
}

/** A generate `if` or `case`: the first branch whose condition holds, or that has none. */
export interface Conditional extends Span {
  kind: 'conditional';
  branches: { condition?: Expression; body: Block }[];
}

export interface Override extends Span {
  kind: 'defparam';
  target: Expression;
  value: Expression;
}

export type Statement = Span &
  (
    | { kind: 'assign'; blocking: boolean; target: Expression; value: Expression }
    | { kind: 'sequence'; declarations: Item[]; statements: Statement[] }
    /** An `if` with all its `else if`s. */
    | { kind: 'if'; branches: { condition: Expression; body: Statement }[]; otherwise?: Statement }
    | {
        kind: 'case';
        keyword: string;
        subject: Expression;
        branches: { labels: Expression[]; body: Statement }[];
        otherwise?: Statement;
      }
    | { kind: 'for'; first: Statement; condition: Expression; step: Statement; body: Statement }
    | { kind: 'while'; condition: Expression; body: Statement }
    | { kind: 'repeat'; count: Expression; body: Statement }
    | { kind: 'return' | 'break' | 'continue'; value?: Expression }
    /** `@(...)` and what waits for it. Only edges are listed. */
    | { kind: 'wait'; edges: { rising: boolean; signal: Expression }[]; levels: boolean; body: Statement }
    | { kind: 'other'; isTooDeep?: boolean }
  );

/** Procedural code, which a netlist cannot hold. Its span is its keyword. */
export interface Behaviour extends Span {
  kind: 'behaviour';
  keyword: string;
  body: Statement;
}

export interface FunctionDefinition {
  /** It bears the function's name. */
  result: Declaration;
  /** The arguments in order, and the local variables. */
  declarations: Item[];
  statements: Statement[];
}

export type Item =
  Declaration | Parameter | Instance | PlainRun | Assign | Block | Loop | Conditional | Override | Behaviour;

/** An entry of the port list. An empty slot has no name; `.name(value)` and `{a, b}` have a value. */
export interface PortSlot extends Name {
  value?: Expression;
}

export interface Module extends Name {
  ports: PortSlot[];
  items: Item[];
  functions?: FunctionDefinition[];
  /** It holds a syntax error, so what is missing from it proves nothing. */
  damaged: boolean;
  /** The first strength in it that leaves a net undriven, as `highz1` does. */
  highImpedance?: Span;
  /** False under `` `default_nettype none``. */
  implicitNets: boolean;
}

/** A cast is a call: `int'(x)` of `int'`, and `8'(x)` of `'` with `x` and the width. */
export const CAST = "'";

export const GATES = new Set('and nand or nor xor xnor buf not bufif0 bufif1 notif0 notif1 pullup pulldown'.split(' '));
export const SWITCHES = new Set(
  'nmos pmos cmos rnmos rpmos rcmos tran tranif0 tranif1 rtran rtranif0 rtranif1'.split(' '),
);
export const NET_TYPES = new Set('wire tri tri0 tri1 triand trior trireg wand wor uwire supply0 supply1'.split(' '));

/** Every item of a module, those in generate blocks too, whether or not they are ever chosen. */
export function* allItems(items: Item[]): Generator<Item> {
  for (const item of items) {
    yield item;
    if (item.kind === 'block') yield* allItems(item.items);
    else if (item.kind === 'loop') yield* allItems(item.body.items);
    else if (item.kind === 'conditional') for (const { body } of item.branches) yield* allItems(body.items);
  }
}

export function operandsOf(expression: Expression): Expression[] {
  switch (expression.kind) {
    case 'index':
      return [expression.target, expression.index];
    case 'slice':
      return [expression.target, expression.left, expression.right];
    case 'member':
      return [expression.target];
    case 'concatenation':
      return expression.parts;
    case 'unary':
      return [expression.operand];
    case 'binary':
      return [expression.right, expression.left];
    case 'choice':
      return [expression.condition, expression.then, expression.otherwise];
    case 'call':
      return expression.operands;
    default:
      return [];
  }
}
