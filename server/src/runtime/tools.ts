import type { JobName } from '../base/target';
import type { Tool } from '../tools/job/tool';

/** Each is loaded when first asked for, so that none slows the start of another. */
const TOOLS: Record<JobName, () => Promise<{ tool: Tool }>> = {
  layout: () => import('../flow/tool'),
  synth: () => import('../flow/synth-tool'),
  timing: () => import('../flow/timing-tool'),
  generate: () => import('../tools/rsg/job/tool'),
  compact: () => import('../tools/compact/job/tool'),
  cell: () => import('../tools/cell/job/tool'),
  library: () => import('../tools/library/job/tool'),
  map: () => import('../tools/fpga/job/tool'),
  allocate: () => import('../tools/allocate/job/tool'),
  render: () => import('../tools/render/tool'),
};

export async function loadTool(name: JobName): Promise<Tool> {
  return (await TOOLS[name]()).tool;
}
