import { basename } from 'node:path';
import { Diagnostics } from '../../base/diagnostics/diagnostic';
import { wholeFile } from '../../base/source';
import { didYouMean, listed, plural } from '../../base/wording';
import { writeDef } from '../../formats/def/write';
import { masksOf } from '../../formats/masks/from-database';
import { topCells, under } from '../../formats/masks/masks';
import { masksScene } from '../../view/masks-scene';
import { figureText, type Scene } from '../../view/scene';
import type { Host } from '../job/host';
import { maskWriters, readMasks } from '../job/mask-files';
import { kindAt } from '../job/open';
import { openDef } from '../job/open-def';
import { openProject, type Project, type Request } from '../job/project';
import type { Product, Reading, Tool } from '../job/tool';
import { defScene } from './def-scene';

/** The most cells that the panel's list offers. */
const MOST_CHOICES = 1000;

interface Picture {
  scene(): Scene;
  writers: Product['writers'];
}

export const tool: Tool = {
  async inspect(request, { host }) {
    const { reading, picture } = await open(request, host);
    const lens = { range: wholeFile(request.files[0]), title: 'Show layout', target: { tool: 'render' as const } };
    return { ...reading, annotations: { lenses: picture ? [lens] : [] } };
  },

  async run(request, { host }) {
    const { reading, picture } = await open(request, host);
    if (!picture) return reading;
    const scene = picture.scene();
    const { title, bounds, unitsPerMicron, layers, figures } = scene;
    return {
      ...reading,
      report: {
        title,
        bounds: [bounds.x0, bounds.y0, bounds.x1, bounds.y1].map((side) => side / unitsPerMicron),
        layers: layers.map(({ name }) => name),
        figures,
      },
      product: {
        summary: [
          `${title}: ${figures.map((figure) => `${figure.name.toLowerCase()} ${figureText(figure)}`).join(', ')}`,
        ],
        scenes: () => [scene],
        writers: picture.writers,
      },
    };
  },
};

async function open(request: Request, host: Host): Promise<{ reading: Reading; picture?: Picture }> {
  const [path] = request.files;
  const diagnostics = new Diagnostics();
  const project = await openProject(request, host, diagnostics);
  const reading = { diagnostics, inputs: [path, ...(project.settingsPath ? [project.settingsPath] : [])] };
  // The `top` of slicewright.json is a Verilog module, so only the request's own counts here.
  const picture =
    kindAt(path, host) === 'def'
      ? defPicture(path, project, host, reading)
      : masksPicture(path, request.overrides.top, host, diagnostics);
  return { reading, picture };
}

function defPicture(path: string, project: Project, host: Host, reading: Reading): Picture | undefined {
  const opened = openDef(path, project, host, reading);
  if (!opened) return undefined;
  const { db, hasLef } = opened;
  const { layout } = project.settings;
  if (!hasLef)
    reading.diagnostics.add(
      'def/no-library',
      wholeFile(path),
      'No LEF is given, so the sizes of cells and the widths of wires are guesses. Name the LEF files with --lef, or under "lef" in slicewright.json.',
    );
  return {
    scene: () => defScene(db, hasLef),
    writers: { ...maskWriters(() => masksOf(db, layout?.gdsLayers)), '.def': () => writeDef(db) },
  };
}

function masksPicture(
  path: string,
  wanted: string | undefined,
  host: Host,
  diagnostics: Diagnostics,
): Picture | undefined {
  const all = readMasks(path, host, diagnostics, 'DEF, CIF or GDSII');
  if (!all) return undefined;
  const names = all.cells.map(({ name }) => name).reverse();
  if (wanted !== undefined && !names.includes(wanted)) {
    const advice = didYouMean(wanted, names) || ` It has ${listed(names, 8)}.`;
    diagnostics.add('masks/unknown-cell', wholeFile(path), `${basename(path)} has no cell ${wanted}.${advice}`);
    return undefined;
  }
  const chosen = wanted ?? names[0];
  const masks = wanted === undefined ? all : under(all, wanted);
  const scene = (): Scene => {
    const drawn = masksScene(masks, chosen);
    const tops = topCells(masks).length;
    if (tops > 1) drawn.notes.push(`The file has ${plural(tops, 'top cell')}, of which this is one.`);
    const offered = [...new Set([names[0], chosen, ...names.slice(0, MOST_CHOICES).sort()])];
    const options = offered.map((cell) => ({ label: cell, overrides: { top: cell } }));
    return { ...drawn, controls: names.length > 1 ? [{ name: 'Cell', chosen, options }] : undefined };
  };
  return { scene, writers: maskWriters(() => masks) };
}
