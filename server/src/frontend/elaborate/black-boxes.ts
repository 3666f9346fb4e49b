import { getOrMake } from '../../base/collections';
import { Diagnostics } from '../../base/diagnostics/diagnostic';
import { silent } from '../../base/progress';
import type { CellLibrary, CellType } from '../../db/cell-type';
import type { Module } from '../verilog/syntax';
import { NetlistBuilder } from './builder';
import { Declarer } from './declare';
import { type Attempt, Environment, ignoreFault, indexAt, type Net } from './environment';
import { Gates } from './gates';
import { type Overrides, variantKey } from './parameters';
import { type PortContext, portsOf } from './ports';
import { Signals } from './signals';
import { ensurePort, unknownCell } from './unknown-cells';

/** A module with nothing to lay out inside, being empty or behavioural, stands as a cell with its ports. */
export class BlackBoxes {
  /** The behavioural modules met so far. */
  readonly behavioural = new Set<Module>();
  private readonly types = new Map<string, CellType>();

  constructor(
    private readonly context: PortContext,
    private readonly library: CellLibrary,
    private readonly attempt: Attempt,
  ) {}

  typeOf(module: Module, overrides: Overrides, isBehavioural: boolean): CellType {
    return getOrMake(this.types, variantKey(module, overrides), () => {
      const { sources, diagnostics } = this.context;
      const range = sources.range(module);
      const type = {
        ...unknownCell(module.name, isBehavioural ? 'a behavioural module' : 'a black box', false),
        range,
      };
      const environment = new Environment(`${module.name}/`, 0, true);
      const ports = isBehavioural
        ? this.behaviouralPorts(module, environment, overrides)
        : declarePorts(module, environment, overrides, this.context, this.attempt, this.attempt);
      module.ports.forEach(({ name }, i) => {
        const { width = 1, direction = 'inout', signed, dimensions = [] } = ports.at(i) ?? {};
        const port = Object.assign(ensurePort(type, name, width, direction), { signed });
        if (width > 1 && dimensions.length === 1)
          port.pins.forEach((pin, place) => (type.pins[pin].name = `${name}[${indexAt(dimensions[0], place)}]`));
      });
      const message = `${module.name} is empty and no library defines it; its footprint is estimated.`;
      if (!isBehavioural && type.pins.length > 0) diagnostics.add('netlist/unknown-cell', range, message);
      return type;
    });
  }

  /** Only the ports of a behavioural module matter, so the rest of it cannot be at fault. */
  behaviouralPorts(module: Module, environment: Environment, overrides: Overrides): (Net | undefined)[] {
    this.behavioural.add(module);
    return this.portsAlone(module, environment, overrides, this.context, this.attempt);
  }

  /** Those of a library cell's model, which is at fault for nothing: the library stands for it. */
  declaredPorts(model: Module): (Net | undefined)[] {
    const context = { ...this.context, builder: new NetlistBuilder(silent), diagnostics: new Diagnostics() };
    const signals = new Signals(context.builder, new Gates(context.builder, this.library));
    return this.portsAlone(model, new Environment('', 0, true), new Map(), { ...context, signals }, ignoreFault);
  }

  private portsAlone(
    module: Module,
    environment: Environment,
    overrides: Overrides,
    context: PortContext,
    attempt: Attempt,
  ): (Net | undefined)[] {
    const names = new Set(module.ports.map(({ name }) => name));
    const items = module.items.filter(
      (item) => item.kind === 'parameter' || (item.kind === 'declaration' && (item.direction ?? names.has(item.name))),
    );
    return declarePorts({ ...module, items }, environment, overrides, context, ignoreFault, attempt);
  }
}

function declarePorts(
  module: Module,
  environment: Environment,
  overrides: Overrides,
  context: PortContext,
  declaring: Attempt,
  listing: Attempt,
): (Net | undefined)[] {
  new Declarer(context.builder, declaring).declareModule(module.items, environment, overrides);
  let ports: (Net | undefined)[] = [];
  listing(() => (ports = portsOf(module, environment, context)));
  return ports;
}
