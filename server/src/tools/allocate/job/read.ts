import { parse } from 'node:path';
import { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { type DotGraph, readDot } from '../../../formats/dot/read';
import type { Host } from '../../job/host';
import { kindAt, openText } from '../../job/open';
import { openOwnProject, type Project, type Request } from '../../job/project';
import type { Reading } from '../../job/tool';
import { inspectDataflows, loadDataflow } from '../../job/word-level';
import type { Behaviour } from '../engine/behaviour';
import { looksLikeDataflow } from '../engine/dot-meaning';
import { fromDataflow } from '../engine/from-dataflow';
import { fromDot } from '../engine/from-dot';

export interface Behaviours extends Reading {
  project: Project;
  behaviours: Behaviour[];
}

const DOT_WIDTH = 16;

/** For a run: the one behaviour that the request names, unless there are errors. */
export async function loadBehaviour(request: Request, host: Host): Promise<Behaviours> {
  if (kindAt(request.files[0], host) === 'dot') return readGraph(request, host, () => true);
  const { graph, ...opened } = await loadDataflow(request, host);
  const behaviour = graph && fromDataflow(graph, opened.diagnostics);
  return { ...opened, behaviours: behaviour ? [behaviour] : [] };
}

/** For the editor: what could be allocated in a file that may well be meant for something else. */
export async function findBehaviours(request: Request, host: Host): Promise<Behaviours> {
  if (kindAt(request.files[0], host) === 'dot') return readGraph(request, host, looksLikeDataflow);
  const { graphs, project, inputs } = await inspectDataflows(request, host);
  const behaviours = graphs.flatMap((graph) => fromDataflow(graph, new Diagnostics()) ?? []);
  return { diagnostics: new Diagnostics(), project, inputs, behaviours };
}

async function readGraph(request: Request, host: Host, isMeant: (graph: DotGraph) => boolean): Promise<Behaviours> {
  const [path] = request.files;
  const diagnostics = new Diagnostics();
  const project = await openOwnProject(request, host, diagnostics);
  const { settings, settingsPath } = project;
  const opened = { diagnostics, project, inputs: [path, ...(settingsPath ? [settingsPath] : [])], behaviours: [] };
  const file = openText(path, 'dot', host, diagnostics);
  const graphs = file ? readDot(file, diagnostics) : [];
  if (!graphs.some(isMeant)) return opened;
  if (graphs.length > 1)
    diagnostics.add('dot/not-dataflow', graphs[1].source, 'This is a second graph; a file may hold one.');
  if (diagnostics.hasErrors) return opened;
  const behaviour = fromDot(graphs[0], parse(path).name, settings.allocate?.width ?? DOT_WIDTH, diagnostics);
  return { ...opened, behaviours: behaviour ? [behaviour] : [] };
}
