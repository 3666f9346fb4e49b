import { Refusal } from '../base/diagnostics/diagnostic';
import type { Progress } from '../base/progress';
import { filesBelow } from '../runtime/files';
import type { OutlineEntry } from '../tools/job/annotations';
import { kindOf } from '../tools/job/file-kind';
import type { Host } from '../tools/job/host';

export const MODULE = /^[ \t]*module\s+(\\\S+|[A-Za-z_][\w$]*)/dgm;

const known = new Map<string, { version: string; modules: OutlineEntry[] }>();

/** The modules of every Verilog file below the folders, open or not. A line that starts with `module` is enough. */
export function workspaceModules(roots: string[], host: Host, progress: Progress): OutlineEntry[] {
  const paths = new Set<string>();
  for (const path of filesBelow(roots)) if (kindOf(path) === 'verilog') paths.add(path);
  for (const path of known.keys()) if (!paths.has(path)) known.delete(path);
  return [...paths].flatMap((path, k) => {
    progress.report('Finding modules', k / paths.size);
    const version = host.version(path);
    // A part of a string keeps the whole alive, so only a copy of the names is kept.
    if (known.get(path)?.version !== version)
      known.set(path, { version, modules: structuredClone(modulesOf(path, host)) });
    return known.get(path)!.modules;
  });
}

function modulesOf(path: string, host: Host): OutlineEntry[] {
  try {
    const file = host.text(path);
    return Array.from(file.text.matchAll(MODULE), ({ 1: name, indices }) => {
      const definition = file.range(...indices![1]!);
      return { name: name.replace(/^\\/, ''), kind: 'module', definition, extent: definition };
    });
  } catch (error) {
    if (error instanceof Refusal) return [];
    throw error;
  }
}
