import { LIMITS } from '../../../base/limits';

/** Where a design that runs without end is stopped. docs/rsg.md says what a step is. */
export const DEFAULT_LIMITS = { maxSteps: 20_000_000, maxDepth: 10_000, maxInstances: LIMITS.instances as number };

export type Limits = typeof DEFAULT_LIMITS;
