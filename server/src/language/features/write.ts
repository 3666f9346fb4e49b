import { basename } from 'node:path';
import { attempt, Diagnostics } from '../../base/diagnostics/diagnostic';
import { wholeFile } from '../../base/source';
import type { Target } from '../../base/target';
import { listed } from '../../base/wording';
import { defaultTool } from '../../tools/job/file-kind';
import { messagesOf } from '../runs';
import type { Snapshot } from '../watches';
import type { Workspace } from '../workspace';

export interface WriteTarget extends Target {
  /** Write what this panel shows, whatever has been typed since. */
  panel?: string;
  /** The ending of the format that the user picked, which the file's name need not have. */
  format?: string;
  /** The one path is a folder, for a block's views. */
  views?: boolean;
}

export interface WriteResult {
  written: string[];
  errors: string[];
  /** What the user should know before using the files. It is absent if there is nothing. */
  warnings?: string[];
}

export async function write(
  workspace: Workspace,
  file: string,
  outputs: string[],
  { panel, format, views, ...named }: WriteTarget = { tool: defaultTool(file) },
  signal: AbortSignal,
): Promise<WriteResult> {
  const { runs, watches } = workspace;
  const shown = panel === undefined ? undefined : await watches.snapshotOf(panel);
  signal.throwIfAborted();
  const lost = shown ? lostInputs(workspace, shown) : [];
  if (lost.length > 0)
    return { written: [], errors: [`The picture is from before ${namesOf(lost)} changed, and cannot be made again.`] };

  const key = `write ${outputs.join()}`;
  signal.addEventListener('abort', () => runs.cancel(key));
  const { target = named, access = workspace.access() } = shown ?? {};
  const purpose = views ? { outputs: [], views: outputs[0] } : { outputs, format };
  const result = await runs.start(key, { file, target, access, purpose });
  if (typeof result !== 'object') return { written: [], errors: [] };
  const edited = shown ? editedInputs(workspace, shown) : [];
  const warnings = [
    ...(edited.length > 0 ? [`It is as the picture shows, without the latest edits of ${namesOf(edited)}.`] : []),
    ...messagesOf(result, 'warning'),
    ...(result.caveats ?? []),
  ];
  return {
    written: result.written ?? [],
    errors: messagesOf(result, 'error'),
    ...(warnings.length > 0 && { warnings }),
  };
}

/** Those that were read from the disk, and are no longer there as they were. */
function lostInputs({ disk }: Workspace, { access, inputs }: Snapshot): string[] {
  return [...inputs.keys()].filter((path) => !(path in access.overlays) && disk.version(path) !== inputs.get(path));
}

function editedInputs({ texts, disk }: Workspace, { access, inputs }: Snapshot): string[] {
  const asShown = (path: string): string | undefined =>
    access.overlays[path] ?? attempt(new Diagnostics(), wholeFile(path), () => disk.text(path).text);
  // An editor gives all of a file's lines the same end.
  const lines = (text?: string): string | undefined => text?.replace(/\r\n?/g, '\n');
  return [...inputs.keys()].filter((path) => texts.has(path) && lines(texts.get(path)) !== lines(asShown(path)));
}

function namesOf(paths: string[]): string {
  return listed(paths.map((path) => basename(path)));
}
