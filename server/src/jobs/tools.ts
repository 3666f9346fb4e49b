import type { ToolName } from '../model/target';
import type { FileKind } from './file-kind';
import type { Tool } from './tool';

/** Each is loaded when first asked for, so that none slows the start of another. */
const TOOLS: Record<ToolName, () => Promise<{ tool: Tool }>> = {
  layout: () => import('./layout/tool'),
  generate: () => import('./generate/tool'),
  compact: () => import('./compact/tool'),
  cell: () => import('./cell/tool'),
  map: () => import('./map/tool'),
  allocate: () => import('./allocate/tool'),
  render: () => import('./render/tool'),
};

export async function loadTool(name: ToolName): Promise<Tool> {
  return (await TOOLS[name]()).tool;
}

/** The tools that inspect each kind of file. Those for Verilog see only files with a behavioural module. */
export const INSPECTORS: Partial<Record<FileKind, ToolName[]>> = {
  verilog: ['map', 'allocate'],
  def: ['render'],
  cif: ['render', 'compact'],
  gds: ['render'],
  rsg: ['generate'],
  parameters: ['generate'],
  pla: ['generate'],
  rules: ['compact'],
  spice: ['cell'],
  dot: ['allocate'],
};
