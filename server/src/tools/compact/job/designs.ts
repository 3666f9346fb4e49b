import { basename } from 'node:path';
import { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { LIMITS } from '../../../base/limits';
import { type SourceRange, wholeFile } from '../../../base/source';
import { grouped } from '../../../base/wording';
import type { Project } from '../../job/project';
import type { Context, Reading } from '../../job/tool';
import { leavesOf, type Placed } from '../../rsg/engine/meetings';
import { layOut } from '../../rsg/job/run';
import { readSources } from '../../rsg/job/sources';
import type { Library } from '../engine/library';
import { findDesigns } from './find-designs';

/**
 * By path, the instances of each design that the settings name, or else of each that is found to use the sample. One that
 * was only found, and cannot be generated, is passed over with a warning.
 */
export async function designsOf(
  project: Project,
  library: Library,
  context: Context,
  reading: Reading,
): Promise<Map<string, Placed[]>> {
  const [sample] = project.files;
  const named = project.settings.compact?.designs;
  const paths =
    named?.map((written, k) => project.pathOf(['compact', 'designs', k], written)) ??
    findDesigns(project, context.host);
  const designs = new Map<string, Placed[]>();
  for (const [k, path] of paths.entries()) {
    const own = { ...reading, diagnostics: named ? reading.diagnostics : new Diagnostics() };
    const range = named ? project.locate(['compact', 'designs', k]) : wholeFile(path);
    // Nobody expects a question from a design that they did not name.
    const instances = await instancesOf(
      { path, sample, range },
      library,
      named ? context : { ...context, ask: undefined },
      own,
    );
    if (instances) designs.set(path, instances);
    else if (!named) {
      const [cause] = own.diagnostics.all;
      const message = `${basename(path)} uses this sample, but how its cells meet is only guessed. ${cause.message}`;
      reading.diagnostics.add('compact/design', wholeFile(sample), message, {
        related: [{ range: cause, message: cause.message }],
      });
    }
  }
  return designs;
}

/** Generated from the sample, and measured in the library's units. Nothing, after an error. */
async function instancesOf(
  { path, sample, range }: { path: string; sample: string; range: SourceRange },
  library: Library,
  context: Context,
  { diagnostics, inputs }: Reading,
): Promise<Placed[] | undefined> {
  const sources = await readSources({ files: [path], overrides: { generate: { sample } } }, context.host);
  const { masks, console } = layOut(sources, context);
  inputs.push(...sources.inputs, ...console.tablePaths);
  diagnostics.addAll(sources.diagnostics.all.filter(({ severity }) => severity === 'error'));
  if (sources.diagnostics.hasErrors) return undefined;
  const leaves = masks ? leavesOf(masks, new Set(library.cells.map(({ name }) => name)), LIMITS.fittedInstances) : [];
  if (!leaves) {
    const message = `${path} has over ${grouped(LIMITS.fittedInstances)} instances. Name a parameter file for a smaller layout with the same neighbours.`;
    return void diagnostics.add('file/limit', range, message);
  }
  if (leaves.length === 0)
    return void diagnostics.add('rsg/no-cell', range, `${path} makes no layout.`, { severity: 'error' });
  const by = library.unitsPerMicron / masks!.unitsPerMicron;
  return leaves.map(({ cell, at }) => ({ cell, at: { ...at, x: at.x * by, y: at.y * by } }));
}
