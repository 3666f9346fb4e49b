import type { Tool } from '../tool';

export const tool: Tool = { run: () => Promise.reject(new Error('compact is not built yet')) };
