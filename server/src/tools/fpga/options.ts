export const TARGET_NAMES = ['ice40', 'up5k', 'xc4000', 'garp'] as const;
export const GOALS = ['delay', 'area'] as const;

export type TargetName = (typeof TARGET_NAMES)[number];

export interface MapOptions {
  target: TargetName;
  goal: (typeof GOALS)[number];
  /** In nanoseconds. With it, the goal is the least area that keeps within it. */
  maxDelay?: number;
  /** The most operators that a shared subtree may have and still be copied for each user. */
  duplicate: number;
  /** False gives each operator a module of its own. */
  compound: boolean;
  rearrange: boolean;
  seed: number;
}

export const DEFAULT_MAP: MapOptions = {
  target: 'ice40',
  goal: 'delay',
  duplicate: 2,
  compound: true,
  rearrange: true,
  seed: 1,
};
