import type { Tool } from '../tool';

export const tool: Tool = { run: () => Promise.reject(new Error('generate is not built yet')) };
