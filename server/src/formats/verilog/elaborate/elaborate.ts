import type { CellLibrary, CellType } from '../../../model/cell-type';
import { getOrMake } from '../../../model/collections';
import { type Diagnostics, Refusal } from '../../../model/diagnostic';
import { LIMITS } from '../../../model/limits';
import { HIGH, LOW, type Netlist } from '../../../model/netlist';
import { plural } from '../../../model/wording';
import type { VerilogDesign } from '../read';
import { type Assign, type Connection, type Instance, type Module, type Override } from '../syntax';
import { NetlistBuilder } from './builder';
import { type BitsOf, Cells, type Element } from './cells';
import { boundsOf } from './constant';
import { type Body, Declarer } from './declare';
import { type Constant, Environment, Fault, type Net, sizeOf } from './environment';
import { inferDirections } from './infer-directions';
import { parameterOverrides } from './parameters';
import { addPlainCells } from './plain-cells';
import { matchConnections, type PortContext, portsOf } from './ports';
import { Signals } from './signals';
import { chooseTop, type Survey, survey, type TopChoice } from './survey';
import { ensurePort, unknownCell } from './unknown-cells';

export interface Elaborated {
  netlist: Netlist;
  /** The modules in use that need synthesis; each stands in the netlist as a black box. */
  behavioural: Module[];
  /** Whether every statement made it into the netlist. */
  whole: boolean;
}

/** Flattens the top module into cells and nets. */
export function elaborate(
  design: VerilogDesign,
  library: CellLibrary,
  choice: TopChoice,
  diagnostics: Diagnostics,
): Elaborated | undefined {
  const surveys = new Map([...design.modules].map(([name, module]) => [name, survey(module)]));
  const top = chooseTop(design, surveys, library, choice, diagnostics);
  if (!top) return undefined;
  try {
    return new Elaborator(design, surveys, library, diagnostics).run(top);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    diagnostics.add(error.code, design.sources.range(top), error.message);
    return undefined;
  }
}

class Elaborator {
  private readonly builder = new NetlistBuilder();
  private readonly context: PortContext;
  private readonly declarer: Declarer;
  private readonly cells: Cells;
  private readonly blackBoxes = new Map<string, CellType>();
  private readonly behavioural = new Set<Module>();
  /** The modules being expanded, each with its parameters: a module may hold itself only with other ones. */
  private readonly open: { module: Module; key: string }[] = [];
  private whole = true;

  constructor(
    private readonly design: VerilogDesign,
    private readonly surveys: Map<string, Survey>,
    private readonly library: CellLibrary,
    private readonly diagnostics: Diagnostics,
  ) {
    this.context = {
      builder: this.builder,
      signals: new Signals(this.builder, library),
      sources: design.sources,
      diagnostics,
    };
    this.cells = new Cells(design, library, this.context);
    this.declarer = new Declarer(this.builder, (step) => this.attempt(step));
  }

  run(top: Module): Elaborated {
    const scope = this.builder.addScope({
      path: '',
      module: top.name,
      parent: -1,
      span: { start: top.start, end: top.end },
      ports: [],
    });
    const { bodies, ports } = this.enter(top, new Environment('', scope, top.implicitNets), new Map());
    this.recordPorts(scope, ports, []);
    if (this.surveys.get(top.name)?.behaviour) this.behavioural.add(top);
    else this.expand(top, '', bodies);
    const netlist = this.builder.finish(
      top.name,
      this.design.sources,
      ports.filter((port) => port !== undefined),
    );
    inferDirections(netlist);
    return { netlist, behavioural: [...this.behavioural], whole: this.whole };
  }

  private attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.whole = false;
      this.diagnostics.add(error.code, this.design.sources.range(error.span), error.message);
    }
  }

  private enter(
    module: Module,
    environment: Environment,
    overrides: Map<string, Constant>,
  ): { bodies: Body[]; ports: (Net | undefined)[] } {
    this.whole &&= !module.damaged;
    // Only the ports of a behavioural module matter, so the rest of it cannot be at fault.
    const portsAlone = this.surveys.get(module.name)?.behaviour;
    const names = new Set(portsAlone && module.ports.map(({ name }) => name));
    const items = portsAlone
      ? module.items.filter(
          (item) => item.kind === 'parameter' || (item.kind === 'declaration' && names.has(item.name)),
        )
      : module.items;
    const declarer = portsAlone ? new Declarer(this.builder, ignoreFault) : this.declarer;
    const bodies = declarer.declareModule({ ...module, items }, environment, overrides);
    let ports: (Net | undefined)[] = [];
    this.attempt(() => (ports = portsOf(module, environment, this.context)));
    return { bodies, ports };
  }

  private recordPorts(scope: number, ports: (Net | undefined)[], connections: (Connection | undefined)[]): void {
    this.builder.scopes[scope].ports = ports.flatMap((port, i) => {
      if (!port) return [];
      const nets = new Int32Array(port.width).map((_, k) => port.firstBit + k);
      return [
        {
          name: port.name,
          direction: port.direction ?? 'inout',
          nets,
          span: connections.at(i)?.value ?? connections.at(i),
        },
      ];
    });
  }

  private expand(module: Module, key: string, bodies: Body[]): void {
    this.open.push({ module, key });
    for (const { environment, statements } of bodies) {
      const defparams = statements.filter((statement) => statement.kind === 'defparam');
      const names = new Set<string>();
      const claimName = (name: string): boolean => names.size < names.add(name).size;
      const instantiate = (instance: Instance): void =>
        this.attempt(() => {
          if (instance.name && !claimName(instance.name))
            throw new Fault('netlist/duplicate', instance, `Two instances are named ${instance.name}.`);
          this.instantiate(instance, environment, defparams);
        });
      const cellNamed = (name: string): CellType | undefined =>
        this.design.modules.has(name) ? undefined : this.library.find(name);
      for (const statement of statements) {
        if (statement.kind === 'assign') this.attempt(() => this.assign(statement, environment));
        else if (statement.kind === 'instance') instantiate(statement);
        else if (statement.kind === 'plain')
          addPlainCells(statement, environment, {
            builder: this.builder,
            cellNamed,
            claimName,
            otherwise: instantiate,
          });
      }
    }
    this.open.pop();
  }

  private assign(assign: Assign, environment: Environment): void {
    const { signals } = this.context;
    const target = signals.bits(assign.target, environment);
    if (target.some((bit) => bit <= HIGH) || 'operator' in assign.target) {
      throw new Fault('verilog/syntax', assign.target, 'Only nets can be assigned to.');
    }
    const value = signals.bits(assign.value, environment, target.length);
    if (value.length !== target.length && assign.value.kind !== 'number') {
      const message = `${plural(value.length, 'bit')} assigned to ${plural(target.length, 'bit')}.`;
      this.diagnostics.add('netlist/width', this.design.sources.range(assign), message);
    }
    target.forEach((bit, k) => this.builder.join(bit, value.at(k) ?? LOW, assign));
  }

  private instantiate(instance: Instance, environment: Environment, defparams: Override[]): void {
    const name = instance.name || this.context.signals.nameFor(instance.type.name);
    const bounds = instance.array && boundsOf(instance.array, environment);
    const count = bounds ? sizeOf(bounds) : 1;
    const module = this.design.modules.get(instance.type.name);
    const type = instance.primitive ? undefined : this.library.find(instance.type.name);
    const values = bounds && new Map<Connection, number[]>();
    for (let position = 0; position < count; position++) {
      const index = bounds && `[${bounds.right + (bounds.left >= bounds.right ? position : -position)}]`;
      const element = { name: environment.prefix + name + (index ?? ''), position, count };
      const bits = (connection: Connection, width: number): number[] =>
        this.cells.bitsFor(instance, connection, width, element, environment, values);
      if (instance.primitive) this.cells.addGate(instance, element, environment, bits);
      else if (module && !type) this.addModule(instance, module, element, environment, defparams, bits);
      else {
        // A Verilog model of a library cell gives the order of its ports.
        const ports =
          type &&
          module?.ports.map(
            (slot) => type.ports.find((port) => port.name === slot.name) ?? { name: slot.name, pins: [] },
          );
        const known = type ?? this.cells.unknown(instance, element, environment);
        this.cells.addCell(instance, known, ports ?? known.ports, element, environment, bits);
      }
    }
  }

  private addModule(
    instance: Instance,
    module: Module,
    element: Element,
    outer: Environment,
    defparams: Override[],
    bitsOf: BitsOf,
  ): void {
    const overrides = parameterOverrides(instance, module, outer, defparams);
    const key = [...overrides].map(([name, { value }]) => `${name}=${value}`).join();
    if (this.open.length >= LIMITS.nesting || this.open.some((one) => one.module === module && one.key === key)) {
      const names = [...new Set(this.open.map((one) => one.module.name))];
      if (!names.includes(module.name))
        throw new Refusal('file/limit', `Modules may nest ${LIMITS.nesting} deep at most.`);
      const cycle = [...names.slice(names.indexOf(module.name)), module.name].join(' holds ');
      throw new Fault('netlist/recursion', instance.type, `${module.name} is instantiated inside itself: ${cycle}.`);
    }
    const { behaviour, empty } = this.surveys.get(module.name) ?? {};
    if (behaviour || (empty && !module.damaged)) {
      const type = getOrMake(this.blackBoxes, `${module.name} ${key}`, () =>
        this.blackBox(module, overrides, behaviour !== undefined),
      );
      this.cells.addCell(instance, type, type.ports, element, outer, bitsOf);
      return;
    }
    const span = { start: instance.start, end: instance.end };
    const scope = this.builder.addScope({
      path: element.name,
      module: module.name,
      parent: outer.scope,
      span,
      ports: [],
    });
    const { bodies, ports } = this.enter(
      module,
      new Environment(`${element.name}/`, scope, module.implicitNets),
      overrides,
    );
    const matched = module.damaged ? [] : matchConnections(instance, module.ports, outer, this.context);
    this.recordPorts(scope, ports, matched);
    ports.forEach((port, i) => {
      const connection = matched.at(i);
      if (port && connection)
        this.attempt(() =>
          bitsOf(connection, port.width).forEach((bit, k) => this.builder.join(port.firstBit + k, bit, connection)),
        );
    });
    this.expand(module, key, bodies);
  }

  /** A module with nothing to lay out inside stands as a cell with its ports. */
  private blackBox(module: Module, overrides: Map<string, Constant>, behavioural: boolean): CellType {
    const range = this.design.sources.range(module);
    const type = { ...unknownCell(module.name, behavioural ? 'a behavioural module' : 'a black box', false), range };
    const { ports } = this.enter(module, new Environment(`${module.name}/`, 0, true), overrides);
    module.ports.forEach(({ name }, i) =>
      ensurePort(type, name, ports.at(i)?.width ?? 1, ports.at(i)?.direction ?? 'inout'),
    );
    if (behavioural) this.behavioural.add(module);
    else if (type.pins.length > 0) {
      this.diagnostics.add(
        'netlist/unknown-cell',
        range,
        `${module.name} is empty and no library defines it; its footprint is estimated.`,
      );
    }
    return type;
  }
}

function ignoreFault(step: () => void): void {
  try {
    step();
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
  }
}
