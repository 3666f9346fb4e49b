import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readGdsLibrary } from '../../../server/src/formats/gds/library';
import { writeGds } from '../../../server/src/formats/gds/write';
import { emptyCell } from '../../../server/src/formats/masks/masks';
import { ROOT, scratch } from '../../support/host';
import { signOffFaults } from '../../support/signoff';
import { SHARED } from '../../support/tools';

export const SKY = join(SHARED, 'public/libs/sky130hd');
export const CDL = join(SKY, 'sky130hd.cdl');
export const hd = (cell: string) => `sky130_fd_sc_hd__${cell}`;
const HEIGHT = 2720;

/** In microns. */
export function foundryWidths() {
  const sizes = readFileSync(join(SKY, 'sky130_fd_sc_hd_merged.lef'), 'utf8').matchAll(
    /^MACRO (\S+)[^]*?SIZE +(\S+) BY/gm,
  );
  return new Map(Array.from(sizes, ([, name, width]) => [name, Number(width)]));
}

/**
 * Signs off three rows, in which each of our cells stands between taps, beside its mirror image, beside the next of ours
 * and beside one of the foundry's. `stretch` moves them apart or into each other.
 */
export function abuttedFaults(ours: { subckt: string; width: number; gds: string }[], netlist: string, stretch = 0) {
  const [tap, foreign] = [hd('tapvpwrvgnd_1'), hd('dfrtp_1')];
  const widths = new Map([...foundryWidths(), ...ours.map(({ subckt, width }) => [subckt, width + stretch] as const)]);
  const headers = [join(SKY, 'sky130_fd_sc_hd.spice'), netlist].flatMap((path) => [
    ...readFileSync(path, 'utf8')
      .replaceAll('\n+', ' ')
      .matchAll(/^\.subckt (\S+) (.*)/gim),
  ]);
  const ports = new Map(headers.map(([, name, list]) => [name, list.trim().split(/\s+/)]));
  const groups = [0, 1, 2].map((row) =>
    ours.flatMap(
      ({ subckt }, k) =>
        [
          [[subckt]],
          [
            [subckt, subckt],
            [subckt, foreign],
          ],
          [[subckt, ours[(k + 1) % ours.length].subckt]],
        ][row],
    ),
  );
  const top = emptyCell('rows');
  const cards: string[] = [];
  const lengths = groups.map((inRow, row) => {
    let x = 0;
    const put = (cell: string, isMirrored: boolean) => {
      const width = Math.round(1000 * widths.get(cell)!);
      const orientation = (
        [
          ['N', 'FN'],
          ['FS', 'S'],
        ] as const
      )[row % 2][Number(isMirrored)];
      top.calls.push({ cell, orientation, x: x + (isMirrored ? width : 0), y: HEIGHT * (row + (row % 2)) });
      x += width;
      const netOf = (pin) =>
        /^VP(WR|B)$/.test(pin) ? `VPWR${row >> 1}` : /^V(GND|NB)$/.test(pin) ? 'VGND' : `n${cards.length}_${pin}`;
      if (cell !== tap) cards.push(`X${cards.length} ${ports.get(cell)!.map(netOf).join(' ')} ${cell}`);
    };
    put(tap, false);
    for (const group of inRow) {
      group.forEach((cell, k) => put(cell, k === 1 && cell === group[0]));
      put(tap, false);
    }
    return { put, length: () => x };
  });
  const longest = Math.max(...lengths.map(({ length }) => length()));
  for (const { put, length } of lengths) while (length() < longest) put(tap, false);
  const label = (text, layer, y) => ({ text, layer, x: 230, y });
  top.labels.push(label('VGND', 0, 0), label('VGND', 2, 0), label('VPWR0', 0, HEIGHT), label('VPWR1', 0, 3 * HEIGHT));
  top.shapes.push(...top.labels.map(({ x, y }) => ({ layer: 1, x0: x - 85, y0: y - 85, x1: x + 85, y1: y + 85 })));
  const layers = [
    { name: 'met1', numbers: [68, 5] as [number, number] },
    { name: 'pin', numbers: [68, 16] as [number, number] },
    { name: 'substrate', numbers: [64, 59] as [number, number] },
  ];
  const cells = [...[...new Set(top.calls.map(({ cell }) => cell))].map(emptyCell), top];
  const libraries = [join(SKY, 'sky130_fd_sc_hd.gds'), ...new Set(ours.map(({ gds }) => gds))].map((path) =>
    readGdsLibrary(readFileSync(path)),
  );
  const folder = scratch();
  writeFileSync(join(folder, 'rows.gds'), writeGds({ unitsPerMicron: 1000, layers, cells }, libraries));
  writeFileSync(join(folder, 'rows.spice'), `.subckt rows VGND VPWR0 VPWR1\n${cards.join('\n')}\n.ends\n`);
  const gds = join(folder, 'rows.gds');
  const implants = implantFaults(gds).map((rule) => [rule, 'by KLayout']);
  return { ...signOffFaults(gds, netlist, join(folder, 'rows.spice')), ...Object.fromEntries(implants) };
}

/** The rules of the implants and the nitride cut that a file breaks, by KLayout. */
export function implantFaults(gds: string): string[] {
  const args = ['-b', '-rd', `layout=${gds}`, '-r', join(ROOT, 'test/interop/sky130-implants.py')];
  return JSON.parse(spawnSync('klayout', args, { encoding: 'utf8' }).stdout);
}
