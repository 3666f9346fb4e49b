import type { Node, Parser, ParseState } from 'web-tree-sitter';
import { LIMITS } from '../../base/limits';
import { readNumber } from './number';
import { Mistake, tooDeep } from './scanner';
import type {
  Block,
  Conditional,
  Connection,
  Declaration,
  Expression,
  FunctionDefinition,
  Item,
  Loop,
  Module,
  PortSlot,
} from './syntax';
import { declarationKind, declare, entriesOf, readDeclarations, readParameterPorts } from './tree-declaration';
import { childOfType, childrenOf, isIdentifier, TreeExpressions } from './tree-expression';
import { readFunction, readStatement } from './tree-statement';

const WRAPPERS = /^(module_item|port_declaration|generate_region|conditional_generate_construct)$/;
const BEHAVIOUR = /^(always|initial|final)_construct$/;
/** Where Verilog-2005 can only mean `logic` as a name. */
const LOGIC_AS_NAME = /\blogic\s*[,;)=]|\.\s*logic\b/;

/** How many rounds, of a hundred steps each, the grammar may spend on recovering. Its time grows with their square. */
const MOST_RECOVERY = 300;

/** Reads one module of any kind with tree-sitter. `text` runs from `module` to `endmodule` and starts at `base`. */
export function treeModule(parser: Parser, text: string, base: number, mistakes: Mistake[]): Module | undefined {
  // The grammar is SystemVerilog's, so the name is hidden from it behind one of the same length.
  const masked = LOGIC_AS_NAME.test(text) ? text.replace(/\blogic\b/g, 'logi_') : text;
  // To the grammar a lone carriage return ends no comment, and a no-break space is no space.
  const readable = masked.replace(/\r(?!\n)/g, '\n').replace(/[\u00a0\ufeff]/g, ' ');
  const trouble: number[] = [];
  const progressCallback = ({ hasError, currentOffset }: ParseState): boolean =>
    hasError && trouble.push(currentOffset) > MOST_RECOVERY;
  const tree = parser.parse(readable, null, { progressCallback });
  if (!tree) {
    parser.reset();
    // The offset is in bytes of UTF-16. Up to there the text is nearly sound, and so quick to read again.
    const end = trouble[0] >> 1;
    const again = end < text.length - 1 && treeModule(parser, text.slice(0, end), base, mistakes);
    if (mistakes.length === 0) mistakes.push(new Mistake('This cannot be read.', base + end - 1, base + end));
    return again ? { ...again, damaged: true } : undefined;
  }
  try {
    return new TreeReader(new TreeExpressions(text, base), mistakes).read(tree.rootNode);
  } finally {
    tree.delete();
  }
}

class TreeReader {
  private depth = 0;
  private readonly functions: FunctionDefinition[] = [];

  constructor(
    private readonly expressions: TreeExpressions,
    private readonly mistakes: Mistake[],
  ) {}

  read(root: Node): Module | undefined {
    const before = this.mistakes.length;
    if (root.hasError) this.reportError(root);
    const declaration = childOfType(root, /^module_declaration$/);
    const header = declaration && childOfType(declaration, /^module_(non)?ansi_header$/);
    const name = header?.children.find(isIdentifier);
    if (!declaration || !header || !name) return undefined;
    const items = this.items(header);
    const list = childOfType(header, /^list_of_port/);
    const ports = list && !list.hasError ? this.ports(list, items) : [];
    for (const item of this.items(declaration)) items.push(item);
    const functions = this.functions.length > 0 ? this.functions : undefined;
    return {
      ...this.expressions.name(name),
      ports,
      items,
      functions,
      damaged: this.mistakes.length > before,
      implicitNets: true,
    };
  }

  /** Only the first error is told: the grammar's recovery makes later ones unreliable. */
  private reportError(root: Node): void {
    let node = root;
    for (let inner: Node | undefined = root; inner; inner = node.children.find((child) => child.hasError)) node = inner;
    const { start, end } = this.expressions.span(node);
    const words = node.text
      .slice(0, 40)
      .split(/[\r\n]/)[0]
      .trimEnd();
    this.mistakes.push(
      node.isMissing
        ? new Mistake(`Expected '${node.type}'.`, start - 1, start)
        : new Mistake(`'${words}' cannot be read here.`, start, Math.min(end, start + words.length)),
    );
  }

  private ports(list: Node, items: Item[]): PortSlot[] {
    let kind: Partial<Declaration> = {};
    return this.slots(list).map(({ node, start, end }) => {
      const identifier = node?.children.find(isIdentifier);
      if (!node || !identifier) return { name: '', start, end };
      const name = this.expressions.name(identifier);
      if (node.type !== 'ansi_port_declaration') return name;
      const header = childOfType(node, /port_header$/);
      if (header) kind = declarationKind(this.expressions, header, kind.direction);
      items.push(...declare(this.expressions, node, kind));
      return name;
    });
  }

  /** The entries between a list's commas. The grammar gives an empty one no node. */
  private slots(list: Node): { node?: Node; start: number; end: number }[] {
    const parts = childrenOf(list).filter(({ type }) => type !== '(' && type !== ')');
    const slots: { node?: Node; start: number; end: number }[] = [];
    parts.forEach((part, i) => {
      const span = this.expressions.span(part);
      if (part.type !== ',') slots.push({ node: part, ...span });
      else if (i === 0 || parts[i - 1].type === ',') slots.push({ start: span.start, end: span.start });
      if (part.type === ',' && i === parts.length - 1) slots.push({ start: span.end, end: span.end });
    });
    return slots;
  }

  private items(parent: Node): Item[] {
    return childrenOf(parent).flatMap((node) => {
      try {
        return node.hasError && !WRAPPERS.test(node.type) ? [] : this.item(node);
      } catch (error) {
        if (!(error instanceof Mistake)) throw error;
        this.mistakes.push(error);
        return [];
      }
    });
  }

  private item(node: Node): Item[] {
    const { expressions } = this;
    const { type } = node;
    if (WRAPPERS.test(type)) return this.items(node);
    if (type === 'parameter_port_list') return readParameterPorts(expressions, node);
    if (BEHAVIOUR.test(type)) {
      const [keyword, body] = childrenOf(node);
      return [
        {
          kind: 'behaviour',
          keyword: keyword.text,
          body: readStatement(expressions, body),
          ...expressions.span(keyword),
        },
      ];
    }
    if (type === 'function_declaration') this.functions.push(readFunction(expressions, node));
    if (type === 'generate_block') return [this.block(node)];
    if (type === 'loop_generate_construct') return [this.loop(node)];
    if (type === 'if_generate_construct' || type === 'case_generate_construct') return [this.conditional(node)];
    if (type.endsWith('_instantiation')) return this.instances(node);
    if (type !== 'continuous_assign' && type !== 'parameter_override') return readDeclarations(expressions, node);
    const kind = type === 'continuous_assign' ? 'assign' : 'defparam';
    return entriesOf(node).flatMap((entry): Item[] => {
      const parts = childrenOf(entry);
      if (parts.length < 3) return [];
      const [target, value] = [parts[0], parts[parts.length - 1]].map((part) => expressions.read(part));
      return [{ kind, target, value, ...expressions.span(entry) }];
    });
  }

  private instances(node: Node): Item[] {
    const { expressions } = this;
    const parts = childrenOf(node);
    const type = expressions.name(parts[0]);
    const primitive = node.type === 'gate_instantiation';
    const parameters = primitive ? undefined : this.parameters(node);
    return parts
      .filter((part) => part.type.endsWith('_instance'))
      .map((instance, i): Item => {
        const label = childOfType(instance, /^name_of_instance$/);
        const dimension = label && childOfType(label, /^unpacked_dimension$/);
        const list = childOfType(instance, /^list_of_/);
        const terminals = childrenOf(instance).filter((child) => child.type.endsWith('_terminal'));
        const { start, end } = expressions.span(instance);
        return {
          kind: 'instance',
          type,
          name: label ? expressions.name(label.children[0]).name : '',
          primitive,
          array: dimension && expressions.range(dimension),
          parameters,
          connections: list ? this.connections(list) : terminals.map((terminal) => this.connection(terminal)),
          start: i === 0 ? type.start : start,
          end,
        };
      });
  }

  private parameters(instantiation: Node): Connection[] | undefined {
    const overrides = childOfType(instantiation, /^parameter_value_assignment$/);
    if (overrides) return this.connections(childOfType(overrides, /^list_of_/));
    // The grammar may take a module for a user-defined primitive, and its parameters for delays.
    const delays = childOfType(instantiation, /^delay2$/);
    return delays && childrenOf(delays).flatMap((part) => (part.isNamed ? this.connection(part) : []));
  }

  private connections(list: Node | undefined): Connection[] {
    if (!list) return [];
    return this.slots(list).map(({ node, start, end }) =>
      node ? this.connection(node) : { port: undefined, value: undefined, start, end },
    );
  }

  private connection(node: Node): Connection {
    const { expressions } = this;
    const span = expressions.span(node);
    if (!node.type.startsWith('named_')) return { port: undefined, value: expressions.read(node), ...span };
    const parts = childrenOf(node);
    if (parts.length === 1) return { port: '*', value: undefined, ...span };
    const inner = parts.length === 2 ? parts[1] : parts.length === 5 ? parts[3] : undefined;
    return { port: expressions.name(parts[1]).name, value: inner && expressions.read(inner), ...span };
  }

  private block(node: Node): Block {
    const span = this.expressions.span(node);
    if (this.depth >= LIMITS.nesting) throw tooDeep({ ...span, end: span.start + 1 });
    const label = node.children.find(isIdentifier);
    this.depth++;
    const items = this.items(node);
    this.depth--;
    return { kind: 'block', name: label && this.expressions.name(label).name, items, ...span };
  }

  private loop(node: Node): Loop {
    const { expressions } = this;
    const [keyword, , start, , condition, , step, , body] = childrenOf(node);
    const startParts = childrenOf(start);
    const variable = expressions.name(startParts[startParts.length - 3]);
    const stepParts = childrenOf(step);
    const operator = stepParts.find(({ type }) => type.endsWith('operator'))?.text ?? '=';
    const amount =
      stepParts.length === 3 ? expressions.read(stepParts[2]) : readNumber('1', variable.start, variable.end);
    const left: Expression = { kind: 'name', ...variable };
    return {
      kind: 'loop',
      variable: variable.name,
      first: expressions.read(startParts[startParts.length - 1]),
      condition: expressions.read(condition),
      next:
        operator === '='
          ? amount
          : { kind: 'binary', operator: operator.slice(0, -1), left, right: amount, ...expressions.span(step) },
      body: this.block(body),
      ...expressions.span(keyword),
    };
  }

  private conditional(node: Node): Conditional {
    const { expressions } = this;
    const parts = childrenOf(node);
    const subject = expressions.read(parts[2]);
    const span = expressions.span(parts[0]);
    if (parts[0].type === 'if') {
      const bodies = parts.filter(({ type }) => type === 'generate_block').map((body) => this.block(body));
      // An `else` belongs to the nearest `if` that has none, but the grammar may give it to an outer one.
      const open = bodies.length > 1 && openConditional(bodies[0]);
      if (open) open.branches.push({ body: bodies.pop()! });
      return {
        kind: 'conditional',
        branches: bodies.map((body, i) => ({ condition: i ? undefined : subject, body })),
        ...span,
      };
    }
    const branches = parts
      .filter(({ type }) => type === 'case_generate_item')
      .flatMap((item): Conditional['branches'] => {
        const named = childrenOf(item).filter((child) => child.isNamed);
        const body = this.block(named[named.length - 1]);
        const values = named.slice(0, -1).map((value) => expressions.read(value));
        if (values.length === 0) return [{ body }];
        return values.map((right) => ({
          condition: { kind: 'binary', operator: '==', left: subject, right, ...span },
          body,
        }));
      });
    return {
      kind: 'conditional',
      branches: branches.sort((a, b) => Number(!a.condition) - Number(!b.condition)),
      ...span,
    };
  }
}

/** The generate `if` that an `else` right after this block would belong to. */
function openConditional({ start, items: [item] }: Block): Conditional | undefined {
  if (item?.kind !== 'conditional' || item.start !== start || item.end - item.start !== 'if'.length) return undefined;
  return openConditional(item.branches.at(-1)!.body) ?? (item.branches.length === 1 ? item : undefined);
}
