import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Diagnostics } from '../../../server/src/base/diagnostics/diagnostic';
import { SourceFile } from '../../../server/src/base/source';
import type { Database } from '../../../server/src/db/database';
import { gdsOf } from '../../../server/src/flow/writers';
import { readDeck } from '../../../server/src/formats/spice/deck';
import { flatten } from '../../../server/src/formats/spice/flatten';
import { writeSubcircuit } from '../../../server/src/formats/spice/write';
import { layOutText, ROOT, scratch } from '../../support/host';
import { magic, netgen } from '../cell/outside';

/** A layout's netlist with the cells of a SPICE file as their designer wrote them. netgen works out no parameters, so those are flat. */
export function transistorNetlist(db: Database, spice: string) {
  const open = (path) => new SourceFile(path, readFileSync(path, 'utf8'));
  const deck = readDeck(open(spice), (name) => open(join(dirname(spice), name)), new Diagnostics());
  const circuits = [...deck.subcircuits.values()]
    .map((one) => flatten(deck, one, new Diagnostics())!)
    .filter(({ transistors }) => transistors.length > 0);
  const ports = new Map(circuits.map(({ name, nets, ports }) => [name, ports.map(({ net }) => nets[net])]));
  const cells = circuits.map(({ name, nets, transistors }) => {
    const cards = transistors.map(
      ({ drain, gate, source, bulk, model, width, length }, k) =>
        `M${k} ${[drain, gate, source, bulk].map((net) => nets[net]).join(' ')} ${model} w=${width}u l=${length}u\n`,
    );
    return `.subckt ${name} ${ports.get(name)!.join(' ')}\n${cards.join('')}.ends\n`;
  });
  return `* cells\n${cells.join('')}${writeSubcircuit(db, (cell) => ports.get(cell)).replaceAll('\n+', '')}`;
}

/** Magic's faults in a GDSII file of scalable CMOS, and whether netgen finds it to be the netlist, transistor by transistor. */
export function scalableVerdict(gds: string, top: string, netlist: string) {
  const source = join(scratch(), 'source.spice');
  writeFileSync(source, netlist);
  const { faults, extracted } = magic(gds, top, true);
  writeFileSync(extracted, readFileSync(extracted, 'utf8').replace(/^\.subckt flat\b.*(\n\+.*)*/m, `.subckt ${top}`));
  return { faults, ...netgen(extracted, source, top, true) };
}

/** The same for a design on the built-in cells. `plant` may spoil the layout first. */
export async function laidOutVerdict(verilog: string, layout = {}, plant?: (db: Database) => void) {
  const { analysis, result } = await layOutText(verilog, layout);
  const { db } = result!;
  const netlist = transistorNetlist(db, join(ROOT, 'cells/built-in.sp'));
  plant?.(db);
  const gds = join(scratch(), 'layout.gds');
  writeFileSync(gds, gdsOf(db, analysis.project, analysis.host, analysis.diagnostics));
  return {
    ...scalableVerdict(gds, db.name, netlist),
    cells: db.instances.all().filter(({ physical }) => !physical).length,
  };
}
