// A generated layout as SPICE, and as a black box of Verilog.
import { toMicrons } from '../../../base/arithmetic';
import { getOrMake } from '../../../base/collections';
import { card, nodeNamer } from '../../../formats/spice/write';
import { identifier } from '../../../frontend/verilog/identifier';
import { type Bus, busesOf, type Circuit, netOf } from './circuit';

/** A kit's transistors are subcircuits that take microns; those of a rule set are plain devices. */
export function spiceOf({ name, ports, extraction, stack, unitsPerMicron }: Circuit): string {
  const free = nodeNamer();
  const names = new Map(ports.map((port) => [netOf(port), free(port.name)]));
  const header = card(['.subckt', name, ...names.values()]);
  const node = (net: number): string => getOrMake(names, net, () => free(`n${names.size}`));
  const size = (length: number): string => `${toMicrons(length, unitsPerMicron, 4)}${stack.kit ? '' : 'u'}`;
  const devices = extraction.devices.map(({ polarity, gate, ends: [drain, source], body, width, length }, k) => {
    const bulk = extraction.bodies[body].at(0)?.net ?? -1 - body;
    const nodes = [drain, gate, source, bulk].map(node).join(' ');
    return `${stack.kit ? 'X' : 'M'}${k} ${nodes} ${stack.models[polarity]} w=${size(width)} l=${size(length)}`;
  });
  return [`* ${name}, extracted from its masks.`, header, ...devices, '.ends', ''].join('\n');
}

export function headerOf({ name, ports }: Circuit): string {
  const declared = ({ name: own, bits, range }: Bus): string =>
    `  ${bits[0].direction} ${range ? `[${range.join(':')}] ` : ''}${identifier(own)}`;
  const [supplies, signals] = [true, false].map((wanted) =>
    busesOf(ports.filter(({ supply }) => !!supply === wanted)).map(declared),
  );
  const lines = [...supplies, ...signals].map((line, k, all) => line + (k + 1 < all.length ? ',' : ''));
  return [
    '(* blackbox *)',
    `module ${identifier(name)} (`,
    '`ifdef USE_POWER_PINS',
    ...lines.slice(0, supplies.length),
    '`endif',
    ...lines.slice(supplies.length),
    ');',
    'endmodule',
    '',
  ].join('\n');
}
