import { basename } from 'node:path';
import { groupBy, mode } from '../../base/collections';
import { bounds, centre } from '../../base/geometry';
import type { Database } from '../../db/database';
import { cellBox, portBox, sideOf } from '../../db/shapes';
import { hardMacros } from '../../physical/floorplan/macros';
import type { Project } from '../../tools/job/project';
import type { Plan } from '../../view/survey';

/** What of the floorplan the settings can change. */
export function planOf(db: Database, project: Project): Plan {
  const { die } = db.floorplan;
  const { site } = db.process;
  const fixedDie = fixedDieOf(project);
  const isGiven = fixedDie !== undefined && project.settings.layout?.style !== 'channels';
  const ports = db.ports.all().filter((port) => !port.special && portBox(port) && !isGiven);
  const buses = Array.from(
    groupBy(ports, ({ base }) => base),
    ([name, bits]) => {
      const boxes = bits.map((bit) => portBox(bit)!);
      const [side] = mode(boxes.map((box) => sideOf(box, die)))!;
      return { name, side, at: centre(bounds(boxes.filter((box) => sideOf(box, die) === side))) };
    },
  );
  const macros = hardMacros(db).map((one) => ({ name: one.name, box: cellBox(one), orientation: one.orientation }));
  return { die, step: { x: site.width, y: site.height }, fixedDie, buses, macros };
}

/** A tile that differed from the project's own would be refused at the shuttle, so it is changed only where it is named. */
function fixedDieOf({ settings: { layout = {} }, locate }: Project): Plan['fixedDie'] {
  const fixed = (key: string, what: string): Plan['fixedDie'] => {
    const source = locate(['layout', key]);
    return { reason: `${what}, as ${basename(source.file)} says.`, source };
  };
  if (layout.style === 'channels') return fixed('style', 'The channels set the size of the die');
  if (layout.tile !== undefined) return fixed('tile', `The die and the ports are those of a ${layout.tile} tile`);
  if (layout.floorplan !== undefined)
    return fixed('floorplan', `The die and the ports are those of ${basename(layout.floorplan)}`);
  return undefined;
}
