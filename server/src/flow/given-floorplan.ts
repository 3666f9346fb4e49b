import { join } from 'node:path';
import { attempt, Diagnostics, Refusal } from '../base/diagnostics/diagnostic';
import { rect } from '../base/geometry';
import { SourceFile } from '../base/source';
import { didYouMean, listed } from '../base/wording';
import type { Database } from '../db/database';
import { supplyNet } from '../db/queries';
import { furtherSupplies } from '../db/supplies';
import { snap } from '../db/technology';
import type { KitFile } from '../formats/kit/schema';
import { tileTemplate } from '../formats/kit/tile-template';
import { addRowsInDie, adoptFloorplan } from '../physical/floorplan/given';
import { hardMacros } from '../physical/floorplan/macros';
import { passOptions } from '../physical/options';
import type { Host } from '../tools/job/host';
import { openText } from '../tools/job/open';
import type { Analysis } from './analyse';
import { readOn } from './old-layout';

const WAYS = ['die', 'floorplan', 'tile'] as const;

/** Gives the design the die, floorplan or tile that the settings ask for, and fixes the macros that they place. */
export function applyFloorplan(db: Database, analysis: Analysis): void {
  const { project, diagnostics } = analysis;
  const { layout = {} } = project.settings;
  const { metalCount } = passOptions(db.process, { metalCount: layout.layers });
  if (metalCount > db.process.metals.length) return;
  const length = (microns: number): number => snap(db.technology, microns * db.technology.unitsPerMicron);
  const asked = WAYS.filter((way) => layout[way] !== undefined);
  // One on the command line takes the place of any in slicewright.json.
  const newer = asked.filter((way) => layout[way] !== project.stored?.layout?.[way]);
  const ways = newer.length > 0 ? newer : asked;
  const range = project.locate(['layout', ...ways.slice(0, 1)]);
  if (ways.length > 1) return diagnostics.add('settings/invalid', range, `Give only one of ${listed(ways)}.`);

  attempt(diagnostics, range, () => {
    if (ways[0] === 'die' && layout.die !== 'min')
      addRowsInDie(db, rect(0, 0, length(layout.die![0]), length(layout.die![1])), metalCount);
    if (ways[0] === 'floorplan')
      adopt(db, project.pathOf(['layout', 'floorplan'], layout.floorplan!), metalCount, analysis);
    if (ways[0] === 'tile') adoptTile(db, layout.tile!, metalCount, analysis);
  });
  const macros = new Map(hardMacros(db).map((one) => [one.name, one]));
  for (const [name, { x, y, orientation = 'N' }] of Object.entries(layout.macroPlaces ?? {})) {
    const macro = macros.get(name);
    if (macro) db.setStatus(db.place(macro.id, { x: length(x), y: length(y), orientation }).id, 'fixed');
    else
      diagnostics.add(
        'layout/floorplan',
        project.locate(['layout', 'macroPlaces', name]),
        `${db.name} has no macro instance ${name}.${didYouMean(name, macros.keys())}`,
      );
  }
}

function adopt(db: Database, path: string, metalCount: number, { host, inputs, diagnostics }: Analysis): void {
  inputs.push(path);
  const file = openText(path, 'def', host, diagnostics);
  if (file) adoptText(db, file, metalCount, diagnostics);
}

function adoptText(db: Database, file: SourceFile, metalCount: number, diagnostics: Diagnostics): void {
  const given = readOn(db, file, diagnostics);
  if (given) adoptFloorplan(db, given, metalCount, diagnostics);
}

/** A tile has the template's ports and no others, and the supplies' names that the chip expects. */
function adoptTile(db: Database, size: string, metalCount: number, analysis: Analysis): void {
  const { project, host, diagnostics } = analysis;
  const { kit, settings } = project;
  if (!kit?.tile)
    throw new Refusal(
      'settings/invalid',
      kit ? `The kit ${kit.name} has no tiles.` : 'A tile needs a process kit: give one with --pdk.',
    );
  if (settings.layout?.strapLayer !== undefined)
    throw new Refusal('settings/invalid', "A tile's straps must be on the kit's own metal.");
  const written = settings.layout?.tileTemplates;
  if (written === undefined) adoptKitsTile(db, kit, size, metalCount, diagnostics);
  else
    adopt(db, templateIn(project.pathOf(['layout', 'tileTemplates'], written), kit, size, host), metalCount, analysis);
  if (diagnostics.hasErrors) return;
  const further = new Set(furtherSupplies(db).map(({ id }) => id));
  for (const port of db.ports
    .all()
    .filter(({ special, parts, net }) => (special ? further.has(net) : parts.length === 0)))
    diagnostics.add('layout/floorplan', db.rangeOf(port)!, `A tile has no port ${port.name}.`);
  for (const supply of ['power', 'ground'] as const) {
    const { id } = supplyNet(db, supply)!;
    if (!db.portsOn(id).some(({ special }) => special)) db.updateNet(id, { name: kit.tile[supply] });
  }
}

/** No file holds this template, so what does not match it is told on the top module. */
function adoptKitsTile(db: Database, kit: KitFile, size: string, metalCount: number, diagnostics: Diagnostics): void {
  const text = tileTemplate(kit, size, db.technology.unitsPerMicron);
  const sizes = Object.keys(kit.tile?.sizes ?? {});
  const known = sizes.length > 0 ? `The kit ${kit.name} has the tiles ${sizes.join(', ')}. Another` : 'A tile';
  if (!text)
    throw new Refusal(
      'kit/missing',
      `${known} needs Tiny Tapeout's templates: clone TinyTapeout/tt-support-tools, and give its folder with --tile-templates.`,
    );
  const found = new Diagnostics();
  adoptText(db, new SourceFile(size, text), metalCount, found);
  for (const { code, message, severity } of found.all) diagnostics.add(code, db.rangeOf(db)!, message, { severity });
}

function templateIn(root: string, kit: KitFile, size: string, host: Host): string {
  const folders = [
    root,
    join(root, kit.name),
    join(root, 'def'),
    join(root, kit.name, 'def'),
    join(root, 'tech', kit.name, 'def'),
  ];
  const [before, after] = kit.tile!.template.split('SIZE');
  const path = folders.map((folder) => join(folder, before + size + after)).find((one) => host.exists(one));
  if (!path) {
    const names = folders
      .flatMap((folder) => host.list(folder))
      .filter((name) => name.startsWith(before) && name.endsWith(after));
    const sizes = names.map((name) => name.slice(before.length, name.length - after.length));
    throw new Refusal(
      'kit/missing',
      `${root} has no ${before}${size}${after}.${sizes.length > 0 ? ` It has the sizes ${sizes.join(', ')}.` : ''}`,
    );
  }
  return path;
}
