import type { Random } from '../../server/src/base/random';

const INSTANCE = /^ {2}(\w+) (\w+) \((\..*)\);$/;
const SAME_PINS = [
  ['NAND2X1', 'NOR2X1', 'AND2X1', 'OR2X1', 'XOR2X1', 'XNOR2X1'],
  ['AOI21X1', 'OAI21X1', 'NAND3X1', 'NOR3X1'],
  ['AOI22X1', 'OAI22X1'],
  ['INVX1', 'BUFX2'],
];
const isOutput = (pin) => pin === 'Y' || pin === 'Q';

export const FAULTS = ['cell-type', 'missing-cell', 'extra-cell', 'wrong-bit', 'swapped-bits', 'control', 'chain'];

/**
 * Plants one fault in a middle slice of a flat netlist with one instance a line. Returns the new text and the lines
 * that were changed, or nothing if the design has no place for a fault of this kind.
 */
export function plant(text: string, truth: Record<string, [number, number]>, kind: string, random: Random) {
  const lines = text.split('\n');
  const cells = lines.flatMap((line, index) => {
    const [, type, name, list] = INSTANCE.exec(line) ?? [];
    if (!name) return [];
    const pins = Object.fromEntries([...list.matchAll(/\.(\w+)\(([^)]*)\)/g)].map(([, pin, net]) => [pin, net]));
    return [{ index, type, name, pins, slice: truth[name]?.[0], stage: truth[name]?.[1] }];
  });
  const last = Math.max(...Object.values(truth).map(([slice]) => slice));
  const middle = cells.filter(({ slice }) => slice >= 3 && slice <= last - 3);
  const outputOf = (cell) => cell.pins.Y ?? cell.pins.Q;
  const drivers = new Map(cells.map((cell) => [outputOf(cell), cell]));
  const inputsOf = (cell) =>
    Object.entries(cell.pins)
      .filter(([pin]) => !isOutput(pin))
      .map(([pin, net]) => ({ cell, pin, net: net as string }));
  const loads = new Map<string, ReturnType<typeof inputsOf>>();
  for (const input of cells.flatMap(inputsOf)) loads.set(input.net, [...(loads.get(input.net) ?? []), input]);
  const isControl = (net) => new Set(loads.get(net)!.map(({ cell }) => cell.slice)).size > last / 2;
  const inputs = middle.flatMap(inputsOf).filter(({ net }) => !net.includes("'"));
  const peer = (cell, slice) => cells.find((other) => other.stage === cell.stage && other.slice === slice)!;
  const pick = <T>(items: T[]): T | undefined => items[random.below(items.length)];
  const changed: number[] = [];
  const write = (cell, pins = {}, type = cell.type) => {
    Object.assign(cell.pins, pins);
    lines[cell.index] = `  ${type} ${cell.name} (${Object.entries(cell.pins)
      .map(([pin, net]) => `.${pin}(${net})`)
      .join(', ')});`;
    changed.push(cell.index + 1);
  };

  if (kind === 'cell-type') {
    const cell = pick(middle.filter(({ type }) => SAME_PINS.flat().includes(type)))!;
    write(cell, {}, pick(SAME_PINS.find((types) => types.includes(cell.type))!.filter((type) => type !== cell.type)));
  } else if (kind === 'missing-cell') {
    const cell = pick(middle.filter((one) => one.pins.Y && !one.pins.Y.includes('[') && loads.has(one.pins.Y)))!;
    const through = inputsOf(cell).find(({ net }) => !isControl(net)) ?? inputsOf(cell)[0];
    lines[cell.index] = '';
    for (const load of loads.get(cell.pins.Y)!) write(load.cell, { [load.pin]: through.net });
  } else if (kind === 'extra-cell') {
    const { cell, pin, net } = pick(inputs.filter((input) => !isControl(input.net)))!;
    write(cell, { [pin]: 'planted' });
    const end = lines.lastIndexOf('endmodule');
    lines.splice(end, 0, `  INVX1 extra (.A(${net}), .Y(planted));`);
    changed.push(end + 1);
  } else if (kind === 'wrong-bit' || kind === 'swapped-bits') {
    const input = pick(inputs.filter(({ net }) => net.includes('[') && !drivers.has(net) && !isControl(net)));
    if (!input) return undefined;
    const other = peer(input.cell, input.cell.slice + pick([-2, -1, 1, 2])!);
    const theirs = other.pins[input.pin];
    write(input.cell, { [input.pin]: theirs });
    if (kind === 'swapped-bits') write(other, { [input.pin]: input.net });
  } else if (kind === 'control') {
    const controls = inputs.filter(({ net }) => isControl(net));
    const input = pick(controls)!;
    write(input.cell, {
      [input.pin]: pick(controls.filter(({ net }) => !Object.values(input.cell.pins).includes(net)))!.net,
    });
  } else {
    const input = pick(
      inputs.filter(({ cell, net }) => !isControl(net) && Math.abs(drivers.get(net)?.slice - cell.slice) === 1),
    );
    if (!input) return undefined;
    const driver = drivers.get(input.net)!;
    write(input.cell, { [input.pin]: pick([outputOf(peer(driver, 2 * driver.slice - input.cell.slice)), "1'b0"]) });
  }
  return { text: lines.join('\n'), lines: changed };
}
