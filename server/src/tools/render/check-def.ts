import { attempt, Diagnostics } from '../../base/diagnostics/diagnostic';
import { type SourceRange, wholeFile } from '../../base/source';
import type { Database } from '../../db/database';
import { macrosInUse } from '../../db/queries';
import { isPlaced } from '../../db/shapes';
import { Catalogue } from '../../frontend/library/catalogue';
import { checkLayout } from '../../physical/check/check';
import { faultRange, type LayoutFault } from '../../physical/check/fault';
import { reportUncheckedRules } from '../../physical/check/unchecked-rules';
import { openDef } from '../job/open-def';
import { openProject, type Request } from '../job/project';
import type { Context, Reading } from '../job/tool';

/** Reads a DEF, and holds as much of a layout as it has to the rules of its LEF files and its kit. */
export async function checkDef(request: Request, { host, progress }: Context): Promise<Reading> {
  const [path] = request.files;
  const diagnostics = new Diagnostics();
  const project = await openProject(request, host, diagnostics);
  const reading = { diagnostics, inputs: [path] };
  const opened = openDef(path, project, host, reading);
  if (!opened) return reading;
  const { db } = opened;
  const top = db.rangeOf(db) ?? wholeFile(path);
  if (!opened.hasLef || macrosInUse(db).some(({ guessed }) => guessed)) {
    const message =
      'The layout is not checked, since that needs the LEF of the technology and of every cell. Name the files with --lef, or a kit with --pdk.';
    diagnostics.add(opened.hasLef ? 'layout/unchecked' : 'def/no-library', top, message);
    return reading;
  }
  attempt(diagnostics, top, () => {
    const process = project.kit && new Catalogue(db.technology, [], project.kit).process();
    const isDue = dueAtItsStage(db, top, diagnostics);
    for (const fault of checkLayout(db, progress, process).filter(isDue))
      diagnostics.add(fault.code, faultRange(db, fault) ?? top, fault.message);
    reportUncheckedRules(db, top, diagnostics);
  });
  return reading;
}

/** A floorplan or a placement is not at fault for what a later step will do. This says so, and returns what tells the rest. */
function dueAtItsStage(db: Database, top: SourceRange, diagnostics: Diagnostics): (fault: LayoutFault) => boolean {
  if ([...db.wires, ...db.vias, ...db.patches].some(({ net, special }) => !special && !db.nets.get(net).supply))
    return () => true;
  const hasPlacement =
    db.instances.all().some(({ status }) => status === 'placed') || db.instances.all().every(isPlaced);
  const message = hasPlacement
    ? 'No signal is routed, so opens are not reported.'
    : 'The cells are not placed and no signal is routed, so only the floorplan is checked.';
  diagnostics.add('layout/unchecked', top, message, { severity: 'information' });
  return ({ code, instance }) =>
    code !== 'layout/open' && (hasPlacement || instance === undefined || isPlaced(db.instances.get(instance)));
}
