import type { Database } from '../../db/database';
import { signalNets } from '../../db/queries';
import type { NetlistNames } from '../netlist-names';
import { idOf, isPort, type Terminal } from '../sdc/constraints';
import type { RcNetwork } from './network';

const DIRECTIONS = { input: 'I', output: 'O', inout: 'B' };

/** SPEF and SDF escape alike: everything but letters, digits and the brackets of a bus's bit. */
export function escapedName(name: string, isBit = false): string {
  const [, stem, index] = (isBit && /^(.*)(\[\d+\])$/.exec(name)) || ['', name, ''];
  return stem.replace(/\W/g, '\\$&') + index;
}

/** Coupling is written as capacitance to ground, as the timer counts it; readers differ in what share of it they take. */
export function writeSpef(
  db: Database,
  names: NetlistNames,
  networkOf: (net: number) => RcNetwork | undefined,
): string {
  const portName = (id: number): string => escapedName(names.port(id).text, names.port(id).isBit);
  const terminalName = (terminal: Terminal): string => {
    if (isPort(terminal)) return portName(idOf(terminal));
    const { instance, name } = db.pins.get(idOf(terminal));
    return `${escapedName(names.instance(instance))}:${escapedName(name, true)}`;
  };
  const figure = (value: number): number => Number(value.toPrecision(6));
  const nets = signalNets(db).flatMap(({ id }) => {
    const network = networkOf(id);
    if (!network || network.terminals.size < 2) return [];
    const name = escapedName(names.net(id).text, names.net(id).isBit);
    const nodes = network.capacitances.map((_, node) => `${name}:${node + 1}`);
    const connections = Array.from(network.terminals, ([terminal, node]) => {
      const { direction = 'inout' } = (isPort(terminal) ? db.ports : db.pins).get(idOf(terminal));
      return `*${isPort(terminal) ? 'P' : 'I'} ${(nodes[node] = terminalName(terminal))} ${DIRECTIONS[direction]}`;
    });
    return [
      `\n*D_NET ${name} ${figure(network.capacitance)}`,
      '*CONN',
      ...connections,
      '*CAP',
      ...network.capacitances.map((value, node) => `${node + 1} ${nodes[node]} ${figure(value)}`),
      '*RES',
      ...network.resistors.map(
        ({ a, b, resistance }, k) => `${k + 1} ${nodes[a]} ${nodes[b]} ${figure(1000 * resistance)}`,
      ),
      '*END',
    ].join('\n');
  });
  const head = `*SPEF "IEEE 1481-1999"
*DESIGN "${db.name.replace(/["\\]/g, '_')}"
*DATE ""
*VENDOR "Slicewright"
*PROGRAM "slicewright"
*VERSION ""
*DESIGN_FLOW "PIN_CAP NONE"
*DIVIDER /
*DELIMITER :
*BUS_DELIMITER []
*T_UNIT 1 NS
*C_UNIT 1 PF
*R_UNIT 1 OHM
*L_UNIT 1 HENRY`;
  return [head, ...nets, ''].join('\n');
}
