import type { Tool } from '../tool';

export const tool: Tool = { run: () => Promise.reject(new Error('map is not built yet')) };
