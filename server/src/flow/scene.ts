import { macroDrawing, signalPins } from '../db/technology';
import { faultRange } from '../physical/check/fault';
import { databaseScene } from '../view/database-scene';
import { congestionOf, densityOf } from '../view/heat-maps';
import type { Scene, SceneObject } from '../view/scene';
import type { AnalysedDesign } from './analyse';
import { layoutFigures, panelFigures } from './figures';
import type { LayoutResult } from './layout';

/** The picture of a layout, with what the analysis and the checker found in it. */
export function layoutScene({ deviations }: AnalysedDesign, result: LayoutResult): Scene {
  const { db, faults } = result;
  const { metals } = db.process;
  const scene = databaseScene(db, {
    layers: [...db.technology.layers.keys()].slice(
      metals[0],
      Math.max(metals[db.floorplan.metalCount - 1], db.process.kit?.straps.layer ?? 0) + 1,
    ),
    drawingOf: (macro) => macroDrawing({ pins: signalPins(macro), obstructions: [] }),
    odd: new Set(deviations.filter(({ standing }) => standing === 'fault').map(({ cell }) => cell)),
    open: new Set(faults.filter(({ code }) => code === 'layout/open').flatMap(({ net }) => net ?? [])),
  });
  const markers = faults.map((fault): SceneObject => ({
    kind: 'marker',
    name: fault.code,
    box: fault.box,
    source: faultRange(db, fault),
    note: fault.message,
  }));
  return {
    ...scene,
    objects: [...scene.objects, ...markers],
    heatMaps: [congestionOf(db, scene.objects), densityOf(db)],
    figures: panelFigures(layoutFigures(result)),
    notes: [
      ...(result.estimated.length > 0 ? ['An estimate: some cells have no real footprint.'] : []),
      ...(result.isDraft ? ['A draft: the placer is still at work.'] : []),
    ],
  };
}
