import { kindOf } from '../../job/file-kind';
import type { Tool } from '../../job/tool';
import { inspectDesign } from '../editor/inspect';
import { runDesign } from './run';
import { inspectSample, showSample } from './sample';
import { inspectTable } from './table';

function isMasks(path: string): boolean {
  return kindOf(path) === 'cif' || kindOf(path) === 'gds';
}

export const tool: Tool = {
  async inspect(request, context) {
    const [path] = request.files;
    if (isMasks(path)) return inspectSample(path, context.host);
    return kindOf(path) === 'pla' ? inspectTable(path, context.host) : inspectDesign(request, context);
  },
  async run(request, context) {
    const [path] = request.files;
    return isMasks(path) ? showSample(path, context.host) : runDesign(request, context);
  },
};
