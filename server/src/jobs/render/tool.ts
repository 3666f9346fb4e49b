import type { Tool } from '../tool';

export const tool: Tool = { run: () => Promise.reject(new Error('render is not built yet')) };
