import { firstWhere, getOrMake, groupBy, sum } from '../../base/collections';
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import { LIMITS } from '../../base/limits';
import type { SourceMap, Span } from '../../base/source';
import { grouped } from '../../base/wording';
import type { Dataflow, DataflowPort } from '../dataflow/dataflow';
import { tidy } from '../dataflow/tidy';
import { Fault } from '../elaborate/environment';
import { HEAD } from '../verilog/plain-run';
import type {
  Block,
  Declaration,
  Expression,
  FunctionDefinition,
  Instance,
  Item,
  Loop,
  Module,
  PortSlot,
} from '../verilog/syntax';
import { readAssign, readBlock } from './blocks';
import { declare, declareParameter } from './declarations';
import { Draft, SignalScope, unsupported } from './draft';
import { constantOf, numberOf, readExpression, settled } from './expressions';
import { link } from './link';
import { Procedure } from './procedure';

/** A module's graph, or nothing and an error for each construct that stands in the way. */
export function readDataflow(
  module: Module,
  sources: SourceMap,
  parameters: ReadonlyMap<string, Expression>,
  diagnostics: Diagnostics,
): Dataflow | undefined {
  const reader = new ModuleReader(module, new Draft(sources), parameters);
  const graph = reader.read();
  for (const { code, span, message } of reader.faults)
    diagnostics.add(code, sources.range(span), message, { severity: 'error' });
  return graph;
}

/** The syntax lists all functions with their module, but one in a generate block is that block's alone. */
function functionsByOwner(module: Module): Map<Module | Block, FunctionDefinition[]> {
  const inner = new Map<Module | Block, Block[]>();
  const ownerOf = (at: number, outer: Module | Block): Module | Block => {
    const blocks = getOrMake(inner, outer, () => outer.items.flatMap(blocksIn).sort((a, b) => a.start - b.start));
    const block = blocks[firstWhere(blocks, ({ start }) => start > at) - 1] as Block | undefined;
    const owner = block && ownerOf(at, block);
    // After a dangling `else` is moved, a block may reach past its own end.
    return owner && at < owner.end ? owner : outer;
  };
  return groupBy(module.functions ?? [], ({ result }) => ownerOf(result.start, module));
}

function blocksIn(item: Item): Block[] {
  if (item.kind === 'conditional') return item.branches.map(({ body }) => body);
  return item.kind === 'block' ? [item] : item.kind === 'loop' ? [item.body] : [];
}

class ModuleReader {
  readonly faults: Fault[] = [];
  private readonly parameters: Dataflow['parameters'] = [];
  /** Assignments and blocks wait until every name is declared. */
  private readonly bodies: (() => void)[] = [];
  /** What is assigned without being declared is a wire of one bit. */
  private readonly targets: [Declaration, Procedure][] = [];
  private hasInstances = false;
  private readonly listed = new Set<string>();
  private readonly functions: Map<Module | Block, FunctionDefinition[]>;

  constructor(
    private readonly module: Module,
    private readonly draft: Draft,
    private readonly given: ReadonlyMap<string, Expression>,
  ) {
    this.functions = functionsByOwner(module);
  }

  read(): Dataflow | undefined {
    const { module, draft, faults, parameters } = this;
    const scope = new SignalScope('');
    this.items(module, scope);
    for (const [wire, around] of module.implicitNets ? this.targets : [])
      if (!around.scope.find(wire.name)) declare(wire, around);
    // Every use of a name whose declaration failed would fail too.
    const declared = faults.length === 0;
    const ports = declared ? module.ports.flatMap((slot) => this.attempt(() => this.port(slot, scope)) ?? []) : [];
    for (const body of this.bodies) this.attempt(body, !declared);
    if (faults.length > 0) return undefined;
    return this.attempt(() => {
      const graph = tidy(link(draft, { name: module.name, source: draft.range(module), parameters, ports }));
      if (sum(graph.nodes, ({ width }) => width) <= LIMITS.dataflowBits) return graph;
      const message = `The words of ${module.name} have more than ${grouped(LIMITS.dataflowBits)} bits in all.`;
      throw new Fault('file/limit', module, message);
    });
  }

  private attempt<T>(step: () => T, namesAreMissing = false): T | undefined {
    if (this.faults.at(-1)?.code === 'file/limit') return undefined;
    try {
      return step();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.draft.recover();
      if (!namesAreMissing || error.code !== 'netlist/undeclared') this.faults.push(error);
      return undefined;
    }
  }

  private port(slot: PortSlot, scope: SignalScope): DataflowPort {
    const { draft } = this;
    if (slot.value || !slot.name) throw unsupported(slot, 'A port that is not a plain name');
    const signal = scope.find(slot.name);
    const direction = signal?.kind === 'signal' ? signal.declaration.direction : undefined;
    if (signal?.kind !== 'signal' || !direction || direction === 'inout')
      throw new Fault('netlist/port-direction', slot, `${slot.name} is neither an input nor an output.`);
    if (this.listed.has(slot.name))
      throw new Fault('netlist/duplicate', slot, `${slot.name} is in the port list twice.`);
    this.listed.add(slot.name);
    const { name, width, signed, bounds: range, declaration: span } = signal;
    const source = draft.range(span);
    const node =
      direction === 'input'
        ? draft.add({ operator: 'input', width, operands: [], name, source })
        : draft.refer({ signal, low: 0, width, span });
    if (direction === 'input') signal.drivers.push({ low: 0, width, node, span });
    return { name, direction, node, range, signed, source };
  }

  private items(owner: Module | Block, scope: SignalScope): void {
    const { items } = owner;
    for (const definition of this.functions.get(owner) ?? [])
      this.attempt(() => {
        const { result } = definition;
        if (scope.names.has(result.name))
          throw new Fault('netlist/duplicate', result, `${result.name} is declared twice.`);
        scope.names.set(result.name, { kind: 'function', definition, scope });
      });
    items.forEach((item, i) => this.attempt(() => this.item(item, items[i - 1], scope)));
  }

  private item(item: Item, previous: Item | undefined, scope: SignalScope): void {
    const { draft } = this;
    if (item.kind === 'plain') return this.instance(item.instanceAt(item.records.data[HEAD.start]));
    draft.spend(item);
    const around = new Procedure(draft, scope, item);
    switch (item.kind) {
      case 'declaration':
        return declare(item, around);
      case 'parameter': {
        const isOpen = !item.local && !scope.parent;
        const given = isOpen ? this.given.get(item.name) : undefined;
        const { name, fixed, signed } = declareParameter(item, around, given && readExpression(given, around));
        if (isOpen) this.parameters.push({ name, value: numberOf(draft, fixed!, signed)! });
        return;
      }
      case 'assign': {
        const { target } = item;
        const isInitial =
          previous?.kind === 'declaration' &&
          previous.start === target.start &&
          (previous.dataType !== undefined || /^(reg|logic|bit)$/.test(previous.netType ?? ''));
        if (target.kind === 'name') this.targets.push([{ ...target, kind: 'declaration' }, around]);
        return void this.bodies.push(() => readAssign(item, isInitial, draft, scope));
      }
      case 'behaviour':
        return void this.bodies.push(() => readBlock(item, draft, scope));
      case 'block':
        return this.block(item, scope);
      case 'loop':
        return this.loop(item, scope);
      case 'conditional': {
        const branch = item.branches.find(({ condition }) => !condition || constantOf(condition, around) !== 0n);
        return branch && this.block(branch.body, scope);
      }
      case 'instance':
        return this.instance(item);
      case 'defparam':
        throw unsupported(item, 'A defparam');
    }
  }

  /** Only the first is told, since a netlist has thousands. */
  private instance(instance: Instance): void {
    if (this.hasInstances) return;
    this.hasInstances = true;
    const message = `This is an instance of ${instance.type.name}, which none of the files defines. Give a gate-level netlist to layout.`;
    throw new Fault('dataflow/unsupported', instance, message);
  }

  private block(block: Block, parent: SignalScope, suffix = ''): void {
    const { name } = block;
    this.items(
      block,
      new SignalScope(name || suffix ? `${parent.prefix}${name ?? 'genblk'}${suffix}.` : parent.prefix, parent),
    );
  }

  private loop(loop: Loop, parent: SignalScope): void {
    const { draft } = this;
    const span: Span = { start: loop.start, end: loop.end };
    for (let value = constantOf(loop.first, new Procedure(draft, parent, span)); this.faults.length === 0;) {
      const around = new Procedure(draft, new SignalScope(parent.prefix, parent), span);
      const counter = settled(draft, draft.constant(value, 32, draft.range(span)), true);
      declareParameter(
        { kind: 'parameter', name: loop.variable, local: true, value: loop.first, ...span },
        around,
        counter,
      );
      if (constantOf(loop.condition, around) === 0n) return;
      this.block(loop.body, around.scope, `[${value}]`);
      value = constantOf(loop.next, around);
    }
  }
}
