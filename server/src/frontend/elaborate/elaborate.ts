import { indices } from '../../base/collections';
import { Diagnostics } from '../../base/diagnostics/diagnostic';
import type { Progress } from '../../base/progress';
import { plural } from '../../base/wording';
import type { CellLibrary, CellType } from '../../db/cell-type';
import { HIGH, type Netlist } from '../netlist';
import type { VerilogDesign } from '../verilog/read';
import type { Assign, Connection, Instance, Module } from '../verilog/syntax';
import { BlackBoxes } from './black-boxes';
import { NetlistBuilder } from './builder';
import { type BitsOf, Cells, type Element } from './cells';
import { takeCensus } from './census';
import { boundsOf } from './constant';
import { type Body, Declarer } from './declare';
import { Environment, Fault, indexAt, type Net, sizeOf, TooLarge } from './environment';
import { formatOf } from './format';
import { Gates } from './gates';
import { inferDirections } from './infer-directions';
import { checkNetTypes } from './net-types';
import { addDefparam, type Defparams, type Overrides, parameterOverrides } from './parameters';
import { addPlainCells } from './plain-cells';
import { matchConnections, type PortContext, portsOf, scopePorts } from './ports';
import { resized, Signals } from './signals';
import { chooseTop, type Survey, survey, type TopChoice } from './survey';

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
  told: Diagnostics,
  progress: Progress,
): Elaborated | undefined {
  // Where text is missing that has been said, and all that seems wrong besides may only follow from it.
  const diagnostics = design.incomplete ? new Diagnostics() : told;
  const surveys = new Map([...design.modules].map(([name, module]) => [name, survey(module)]));
  const top = chooseTop(design, surveys, library, choice, diagnostics);
  if (!top) return undefined;
  try {
    return new Elaborator(design, surveys, library, diagnostics, progress).run(top);
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    diagnostics.add('file/limit', design.sources.range(error.span ?? top), error.message);
    return undefined;
  }
}

class Elaborator {
  private readonly builder: NetlistBuilder;
  private readonly gates: Gates;
  private readonly context: PortContext;
  private readonly declarer: Declarer;
  private readonly cells: Cells;
  private readonly blackBoxes: BlackBoxes;
  private recursive = new Map<Instance, Fault>();
  private whole: boolean;

  constructor(
    private readonly design: VerilogDesign,
    private readonly surveys: Map<string, Survey>,
    private readonly library: CellLibrary,
    private readonly diagnostics: Diagnostics,
    progress: Progress,
  ) {
    const builder = (this.builder = new NetlistBuilder(progress));
    this.gates = new Gates(builder, library);
    this.context = { builder, signals: new Signals(builder, this.gates), sources: design.sources, diagnostics };
    this.declarer = new Declarer(builder, this.attempt);
    this.blackBoxes = new BlackBoxes(this.context, library, this.attempt);
    this.cells = new Cells(design, library, this.context, this.blackBoxes);
    this.whole = !design.incomplete;
  }

  run(top: Module): Elaborated {
    const { builder, blackBoxes } = this;
    const span = { start: top.start, end: top.end };
    const scope = builder.addScope({ path: '', module: top.name, parent: -1, span, ports: [] });
    const environment = new Environment('', scope, top.implicitNets);
    const isBehavioural = this.surveys.get(top.name)?.behaviour;
    if (!isBehavioural) this.recursive = takeCensus(top, (type) => this.expands(type));
    const { bodies, ports } = isBehavioural
      ? { bodies: [], ports: blackBoxes.behaviouralPorts(top, environment, new Map()) }
      : this.enter(top, environment, new Map());
    builder.scopes[scope].ports = scopePorts(ports, []);
    const topPorts = ports.filter((port) => port !== undefined);
    for (const port of topPorts) if (port.direction === 'input') this.attempt(() => builder.driveFromOutside(port));
    for (const body of bodies) this.expand(body);
    const supplies = this.cells.supplies.resolve(topPorts, this.attempt);
    const netlist = builder.finish(top.name, this.design.sources, topPorts, supplies);
    inferDirections(netlist);
    if (!isBehavioural) checkNetTypes(netlist, builder.typedNets, this.attempt);
    const behavioural = [...blackBoxes.behavioural];
    return { netlist, behavioural, whole: this.whole && !behavioural.some(({ damaged }) => damaged) };
  }

  private readonly attempt = (step: () => void): void => {
    try {
      step();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      const { code, span, message } = error;
      this.whole = false;
      if (!this.diagnostics.isFull(code))
        this.diagnostics.add(code, this.design.sources.range(span), message + (error.hint?.() ?? ''));
    }
  };

  /** The module that an instance of this type is flattened from, unless it is a cell or a black box. */
  private expands(type: string): Module | undefined {
    const module = this.design.modules.get(type);
    if (!module || this.library.find(type)) return undefined;
    const { behaviour, empty } = this.surveys.get(type)!;
    return behaviour || (empty && !module.damaged) ? undefined : module;
  }

  private enter(
    module: Module,
    environment: Environment,
    overrides: Overrides,
  ): { bodies: Body[]; ports: (Net | undefined)[] } {
    this.whole &&= !module.damaged;
    const { highImpedance: strength } = module;
    if (strength)
      this.attempt(() => {
        throw new Fault('verilog/unsupported', strength, 'No gate has this strength. Use a three-state buffer.');
      });
    const bodies = this.declarer.declareModule(module.items, environment, overrides);
    let ports: (Net | undefined)[] = [];
    this.attempt(() => (ports = portsOf(module, environment, this.context)));
    return { bodies, ports };
  }

  private expand({ environment, statements }: Body): void {
    const defparams: Defparams = new Map();
    for (const statement of statements)
      if (statement.kind === 'defparam') this.attempt(() => addDefparam(defparams, statement));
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
        addPlainCells(statement, environment, { builder: this.builder, cellNamed, claimName, otherwise: instantiate });
    }
    for (const [name, [first]] of this.whole ? defparams : []) {
      const message = `No instance named ${name} stands beside this defparam.`;
      if (!names.has(name)) this.diagnostics.add('netlist/undeclared', this.design.sources.range(first), message);
    }
  }

  private assign(assign: Assign, environment: Environment): void {
    const { signals } = this.context;
    const target =
      'operator' in assign.target || assign.target.kind === 'choice'
        ? undefined
        : signals.bits(assign.target, environment);
    if (!target || target.some((bit) => bit <= HIGH))
      throw new Fault('verilog/syntax', assign.target, 'Only nets can be assigned to.');
    let value = signals.bits(assign.value, environment, target.length);
    if (value.length !== target.length) {
      const message = `${plural(value.length, 'bit')} assigned to ${plural(target.length, 'bit')}.`;
      if (assign.value.kind !== 'number')
        this.diagnostics.add('netlist/width', this.design.sources.range(assign), message);
      value = resized(value, target.length, formatOf(assign.value, environment).signed);
    }
    target.forEach((bit, k) => this.builder.join(bit, value[k], assign));
  }

  private instantiate(instance: Instance, environment: Environment, defparams: Defparams): void {
    const { cells } = this;
    const fault = this.recursive.get(instance);
    if (fault) throw fault;
    const module = instance.primitive ? undefined : this.design.modules.get(instance.type.name);
    const type = instance.primitive ? undefined : this.library.find(instance.type.name);
    if (!instance.name && (module ?? type))
      throw new Fault('verilog/syntax', instance.type, `An instance of ${instance.type.name} needs a name.`);
    const name = instance.name || this.gates.nameFor(instance.type.name);
    const bounds = instance.array && boundsOf(instance.array, environment);
    const count = bounds ? sizeOf(bounds) : 1;
    const values = bounds && new Map<Connection, number[]>();
    const overrides = module && !type ? parameterOverrides(instance, module, environment, defparams) : undefined;
    for (let position = 0; position < count; position++) {
      const index = bounds && `[${indexAt(bounds, position)}]`;
      const element = { name: environment.prefix + name + (index ?? ''), position, count };
      const bits: BitsOf = (connection, width, port) =>
        cells.bitsFor(instance, connection, width, port?.direction, element, environment, values);
      if (instance.primitive) cells.addGate(instance, element, environment, bits);
      else if (!module || !overrides) cells.addLibraryCell(instance, type, module, element, environment, bits);
      else if (this.expands(module.name)) this.addModule(instance, module, overrides, element, environment, bits);
      else {
        const box = this.blackBoxes.typeOf(module, overrides, this.surveys.get(module.name)?.behaviour !== undefined);
        cells.addCell(instance, box, box.ports, element, environment, bits);
      }
    }
  }

  private addModule(
    instance: Instance,
    module: Module,
    overrides: Overrides,
    element: Element,
    outer: Environment,
    bitsOf: BitsOf,
  ): void {
    const { builder } = this;
    const span = { start: instance.start, end: instance.end };
    const scope = builder.addScope({ path: element.name, module: module.name, parent: outer.scope, span, ports: [] });
    const { bodies, ports } = this.enter(
      module,
      new Environment(`${element.name}/`, scope, module.implicitNets),
      overrides,
    );
    const matched = module.damaged ? [] : matchConnections(instance, module.ports, outer, this.context);
    builder.scopes[scope].ports = scopePorts(ports, matched);
    ports.forEach((port, i) => {
      const connection = matched.at(i);
      if (port && connection)
        this.attempt(() => {
          // What is wider than an output gets its sign, or zeros.
          const inner = indices(port.width).map((k) => port.firstBit + k);
          const outer = bitsOf(connection, port.width, port);
          resized(inner, outer.length, port.signed).forEach((bit, k) => builder.join(bit, outer[k], connection));
        });
    });
    for (const body of bodies) this.expand(body);
  }
}
