import { groupBy } from '../../base/collections';
import { isSignal, type Netlist, pinOf, pinsOnNet, type PortBit } from '../netlist';
import type { Declaration } from '../verilog/syntax';
import { type Attempt, Fault, type Net } from './environment';

/** What each net type does that plain metal does not, and when that shows. */
const RESOLVES = new Set(['wand', 'triand', 'wor', 'trior']);
const HOLDS = new Map([
  ['tri0', 'pulls it low'],
  ['tri1', 'pulls it high'],
  ['trireg', 'keeps its last value'],
]);

export function isPlainMetal(netType: string | undefined): boolean {
  return netType === undefined || !(RESOLVES.has(netType) || HOLDS.has(netType));
}

/** Refuses each net whose type would matter. With one driver that is always on, any of them is a wire. */
export function checkNetTypes(netlist: Netlist, declarations: Map<Declaration, Net[]>, attempt: Attempt): void {
  let ports: Map<number, PortBit[]> | undefined;
  for (const [declaration, [{ start }]] of declarations) {
    const { name, netType = '' } = declaration;
    ports ??= groupBy(
      netlist.ports.filter(({ direction }) => direction !== 'output'),
      ({ net }) => net,
    );
    attempt(() => {
      for (const { net } of netlist.bitsDeclaredAt(start)) {
        const pins = Array.from(pinsOnNet(netlist, net), (pin) => pinOf(netlist, pin)).filter(
          ({ direction }) => direction !== 'input',
        );
        const outside = ports!.get(net) ?? [];
        const isAlwaysOn =
          !isSignal(net) ||
          [...pins, ...outside].some((one) => one.direction !== 'inout' && !('threeState' in one && one.threeState));
        if (RESOLVES.has(netType) && pins.length + outside.length + Number(!isSignal(net)) > 1)
          throw unresolved(declaration);
        const isUsed = pinsOnNet(netlist, net).length > 0 || netlist.ports.some((port) => port.net === net);
        if (HOLDS.has(netType) && !isAlwaysOn && isUsed) {
          const message = `${name} is a ${netType}, which ${HOLDS.get(netType)} while nothing drives it, and no cell does that. Drive it at all times.`;
          throw new Fault('verilog/unsupported', declaration, message);
        }
      }
    });
  }
}

/** Nothing, unless the net is of a type that combines its drivers. */
export function unresolvedDrivers(declarations: Declaration[]): Fault | undefined {
  const declaration = declarations.find(({ netType = '' }) => RESOLVES.has(netType));
  return declaration && unresolved(declaration);
}

function unresolved(declaration: Declaration): Fault {
  const { name, netType = '' } = declaration;
  const gate = netType.endsWith('and') ? 'AND' : 'OR';
  return new Fault(
    'verilog/unsupported',
    declaration,
    `${name} is a ${netType} with several drivers, which metal would short. Combine them with an ${gate} gate.`,
  );
}
