import assert from 'node:assert/strict';
import { Diagnostics } from '../../server/src/base/diagnostics/diagnostic';
import { SourceFile } from '../../server/src/base/source';
import { portBox, sideOf } from '../../server/src/db/shapes';
import { buildDatabase } from '../../server/src/flow/build-database';
import { readDef } from '../../server/src/formats/def/read';
import { readLef } from '../../server/src/formats/lef/read';
import { writeLef } from '../../server/src/formats/lef/write';
import { checkLayout } from '../../server/src/physical/check/check';
import { analyseText, layOutText } from './host';

/** What the netlist of a text gives, before any pass. */
export async function unplaced(text: string, others = {}) {
  return buildDatabase((await analyseText(text, {}, others)).design!);
}

export async function laidOut(text: string, layout = {}, others = {}) {
  const { result, analysis } = await layOutText(text, layout, others);
  assert.ok(result, analysis.diagnostics.all.map(({ message }) => message).join('\n'));
  return result.db;
}

export function named<T extends { name: string }>(table: Iterable<T>, name: string): T {
  const found = [...table].find((one) => one.name === name);
  assert.ok(found, `nothing is named ${name}`);
  return found;
}

export function sideOfPort(db, name: string) {
  return sideOf(portBox(named(db.ports, name))!, db.floorplan.die);
}

/** Reads a DEF on a LEF, and insists that neither has a diagnostic. */
export function readBack(def: string, lef?: string) {
  const diagnostics = new Diagnostics();
  const library = lef === undefined ? undefined : readLef([new SourceFile('cells.lef', lef)], diagnostics);
  const db = readDef(new SourceFile('design.def', def), library, diagnostics);
  assert.deepEqual(diagnostics.all, []);
  return db;
}

export function lefOf({ technology }) {
  return writeLef(technology, [...technology.macros.values()]);
}

export function faultsIn(db) {
  return checkLayout(db).map(({ message }) => message);
}
