import { attempt, Diagnostics } from '../../base/diagnostics/diagnostic';
import { wholeFile } from '../../base/source';
import { plural } from '../../base/wording';
import { readGds } from '../../formats/gds/read';
import type { Masks } from '../../formats/masks/masks';
import { currentsOf } from '../../physical/power/currents';
import { irDropsAt } from '../../physical/power/ir-drop';
import { cellMasksOf } from '../../view/cell-masks';
import { cellHeat } from '../../view/heat-maps';
import type { Scene } from '../../view/scene';
import type { Entry, HeatMap, Listing } from '../../view/survey';
import type { Analysis } from '../analyse';
import { type Check, verdictOn } from '../checks';
import type { LayoutResult } from '../layout';
import { lineListing, moduleListing } from './areas';
import { clockListing } from './clock-tree';
import type { CellFacts } from './facts';
import { pathListing, placeText, slackListing } from './paths';
import { Places } from './places';
import { planOf } from './plan';

/** The picture of a finished layout with all that the panel lists, maps and lets the user move. */
export function surveyed(
  scene: Scene,
  result: LayoutResult,
  analysis: Analysis,
  facts: CellFacts,
  checks: Check[],
): Scene {
  const { db, timing } = result;
  const { project, texts } = analysis;
  const places = new Places(db, scene);
  const listings = [
    pathListing(timing, places),
    slackListing(timing, places),
    clockListing(timing, places),
    moduleListing(facts, places),
    lineListing(facts, texts, places),
    faultListing(scene, result),
    checkListing(checks),
  ];
  const { cellLayers } = project.kit ?? {};
  const masks = cellMasksOf(
    db,
    scene,
    maskLibraries(analysis),
    { ...cellLayers, ...project.settings.layout?.gdsLayers },
    cellLayers !== undefined,
  );
  return {
    ...scene,
    heatMaps: [...(scene.heatMaps ?? []), ...slackHeat(facts), ...dropHeat(result)],
    survey: { listings, masks, plan: planOf(db, project) },
  };
}

function faultListing({ objects }: Scene, { routed }: LayoutResult): Listing {
  const entries = objects.flatMap(({ kind, name, note = name, source }, k): Entry[] =>
    kind === 'marker' ? [{ label: note, value: placeText(source), verdict: 'failed', objects: [k], source }] : [],
  );
  const where = routed ? 'wires and placement' : 'placement';
  const summary = `The checker finds ${entries.length > 0 ? plural(entries.length, 'fault') : 'no fault'} in the ${where}.`;
  return { name: 'Faults', summary, failures: entries.length, zooms: true, entries };
}

function checkListing(checks: Check[]): Listing {
  return {
    name: 'Checks',
    summary: `Sign-off: ${verdictOn(checks)}`,
    failures: checks.filter(({ verdict }) => verdict === 'failed').length,
    entries: checks.map(({ name, detail, verdict, source }) => ({ label: name, detail, verdict, source })),
  };
}

function slackHeat({ db, slacks }: CellFacts): HeatMap[] {
  if (slacks.size === 0) return [];
  const all = [...slacks.values()].sort((a, b) => a - b);
  const scale = { cool: Math.max(0, all.at(-1)!), hot: all[0] };
  return [
    { name: 'Slack', unit: 'ns', meaning: 'of setup slack through the cell', ...scale, boxes: cellHeat(db, slacks) },
  ];
}

function dropHeat({ db, timing, power }: LayoutResult): HeatMap[] {
  if (!timing || !power) return [];
  const drops = irDropsAt(db, currentsOf(timing.timers[0], db.process.kit!.volts));
  const boxes = cellHeat(db, new Map(Array.from(drops, ([id, volts]) => [id, 1000 * volts])));
  return [{ name: 'IR drop', unit: 'mV', meaning: 'lost in the two grids', cool: 0, hot: power.irDropMv, boxes }];
}

/** A library that cannot be read is passed over here, and reported when GDSII is written. */
function maskLibraries({ project, host }: Analysis): Masks[] {
  const paths = project.settings.gds ?? [];
  const quiet = new Diagnostics();
  const read = (path: string): Masks[] =>
    [attempt(quiet, wholeFile(path), () => readGds(path, host.bytes(path), quiet)) ?? []].flat();
  return paths.flatMap((path, k) => host.cached(`masks ${k}`, `${path} ${host.version(path)}`, () => read(path)));
}
