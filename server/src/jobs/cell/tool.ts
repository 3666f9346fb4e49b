import type { Tool } from '../tool';

export const tool: Tool = { run: () => Promise.reject(new Error('cell is not built yet')) };
