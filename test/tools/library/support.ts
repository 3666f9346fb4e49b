import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { silent } from '../../../server/src/base/progress';
import { builtInCells } from '../../../server/src/frontend/library/built-in';
import { loadTool } from '../../../server/src/runtime/tools';
import { hostWith, NOWHERE } from '../../support/host';

/** Runs `library` or `cell` on `cells.sp`. */
export async function runOn(tool: 'library' | 'cell', text: string, settings = {}, others = {}) {
  const request = { files: [resolve(NOWHERE, 'cells.sp')], overrides: { [tool]: settings } };
  return (await loadTool(tool)).run(request, { host: hostWith({ 'cells.sp': text, ...others }), progress: silent });
}

export async function madeBy(...args: Parameters<typeof runOn>) {
  const { product, report, diagnostics } = await runOn(...args);
  assert.ok(product, diagnostics.all.map(({ message }) => message).join('\n'));
  return { views: product.views!(''), report: JSON.parse(JSON.stringify(report)), diagnostics };
}

/** A subcircuit from cards such as `n Y A gnd` or `p Y A vdd 0.5`: the kind, the drain, the gate, the source and any width. */
export function subcircuit(header: string, cards: string, length = 0.2) {
  const lines = cards.split(/\s*[,\n]\s*/).map((card, k) => {
    const [kind, drain, gate, source, width = kind === 'n' ? 0.6 : 1] = card.split(' ');
    return `M${k} ${drain} ${gate} ${source} ${kind === 'n' ? 'gnd' : 'vdd'} ${kind}fet w=${width}u l=${length}u`;
  });
  return `.subckt ${header} vdd gnd\n${lines.join('\n')}\n.ends\n`;
}

export const inverter = (y: string, a: string) => `n ${y} ${a} gnd, p ${y} ${a} vdd`;
export const nand = (y: string, a: string, b: string) =>
  `n ${y} ${a} ${y}_, n ${y}_ ${b} gnd, p ${y} ${a} vdd, p ${y} ${b} vdd`;
/** A transmission gate that conducts while `on` is high. */
export const pass = (y: string, a: string, on: string, off: string) => `n ${y} ${on} ${a}, p ${y} ${off} ${a}`;

/** One of each of some cells. Each has an output port, and its inputs on the bus `a`. */
export function oneOfEach(cells: { name: string; pins: { name: string; direction: string }[] }[]) {
  let outputs = 0;
  const lines = cells.map(({ name, pins }, k) => {
    const nets = pins.map(
      (pin, j) => `.${pin.name}(${pin.direction === 'input' ? `a[${(k + j) % 8}]` : `y[${outputs++}]`})`,
    );
    return `  ${name} u${k} (${nets.join(', ')});\n`;
  });
  return `module every (input [7:0] a, output [${outputs - 1}:0] y);\n${lines.join('')}endmodule\n`;
}

export const EVERY_CELL = oneOfEach(builtInCells());
