import type { Tool } from '../tool';

export const tool: Tool = { run: () => Promise.reject(new Error('allocate is not built yet')) };
