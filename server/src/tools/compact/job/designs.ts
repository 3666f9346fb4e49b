import { LIMITS } from '../../../base/limits';
import { grouped } from '../../../base/wording';
import type { Project } from '../../job/project';
import type { Context, Reading } from '../../job/tool';
import { leavesOf, type Placed } from '../../rsg/engine/meetings';
import { layOut } from '../../rsg/job/run';
import { readSources } from '../../rsg/job/sources';
import type { Library } from '../engine/library';

/** The instances of each design that the settings name, generated from the sample and measured in the library's units. */
export async function designsOf(
  project: Project,
  library: Library,
  context: Context,
  { diagnostics, inputs }: Reading,
): Promise<Placed[][]> {
  const names = new Set(library.cells.map(({ name }) => name));
  const overrides = { generate: { sample: project.files[0] } };
  const designs: Placed[][] = [];
  for (const [k, written] of (project.settings.compact?.designs ?? []).entries()) {
    const setting = ['compact', 'designs', k];
    const sources = await readSources({ files: [project.pathOf(setting, written)], overrides }, context.host);
    const { masks, console } = layOut(sources, context);
    inputs.push(...sources.inputs, ...console.tablePaths);
    diagnostics.addAll(sources.diagnostics.all.filter(({ severity }) => severity === 'error'));
    if (sources.diagnostics.hasErrors) continue;
    const leaves = masks ? leavesOf(masks, names, LIMITS.fittedInstances) : [];
    if (!leaves) {
      const message = `${written} has over ${grouped(LIMITS.fittedInstances)} instances. Name a parameter file for a smaller layout with the same neighbours.`;
      diagnostics.add('file/limit', project.locate(setting), message);
    } else if (leaves.length === 0)
      diagnostics.add('rsg/no-cell', project.locate(setting), `${written} makes no layout.`, { severity: 'error' });
    else {
      const by = library.unitsPerMicron / masks!.unitsPerMicron;
      designs.push(leaves.map(({ cell, at }) => ({ cell, at: { ...at, x: at.x * by, y: at.y * by } })));
    }
  }
  return designs;
}
