import { getOrMake } from '../../base/collections';
import type { CellType } from '../../db/cell-type';
import type { Module } from '../verilog/syntax';
import { Declarer } from './declare';
import { type Attempt, Environment, ignoreFault, type Net } from './environment';
import { type Overrides, variantKey } from './parameters';
import { type PortContext, portsOf } from './ports';
import { ensurePort, unknownCell } from './unknown-cells';

/** A module with nothing to lay out inside, being empty or behavioural, stands as a cell with its ports. */
export class BlackBoxes {
  /** The behavioural modules met so far. */
  readonly behavioural = new Set<Module>();
  private readonly types = new Map<string, CellType>();

  constructor(
    private readonly context: PortContext,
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
        : this.ports(module, environment, overrides, this.attempt);
      module.ports.forEach(({ name }, i) =>
        ensurePort(type, name, ports.at(i)?.width ?? 1, ports.at(i)?.direction ?? 'inout'),
      );
      const message = `${module.name} is empty and no library defines it; its footprint is estimated.`;
      if (!isBehavioural && type.pins.length > 0) diagnostics.add('netlist/unknown-cell', range, message);
      return type;
    });
  }

  /** Only the ports of a behavioural module matter, so the rest of it cannot be at fault. */
  behaviouralPorts(module: Module, environment: Environment, overrides: Overrides): (Net | undefined)[] {
    this.behavioural.add(module);
    const names = new Set(module.ports.map(({ name }) => name));
    const items = module.items.filter(
      (item) => item.kind === 'parameter' || (item.kind === 'declaration' && (item.direction ?? names.has(item.name))),
    );
    return this.ports({ ...module, items }, environment, overrides, ignoreFault);
  }

  private ports(
    module: Module,
    environment: Environment,
    overrides: Overrides,
    declaring: Attempt,
  ): (Net | undefined)[] {
    new Declarer(this.context.builder, declaring).declareModule(module.items, environment, overrides);
    let ports: (Net | undefined)[] = [];
    this.attempt(() => (ports = portsOf(module, environment, this.context)));
    return ports;
  }
}
