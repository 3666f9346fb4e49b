import type { ToolName } from '../model/target';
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
