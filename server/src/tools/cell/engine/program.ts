import { LinearProgram, type Terms } from '../../../base/linear-program';
import type { Component, Pose } from './component';
import { type Axis, overhang, type Part, partsOf, type Placed, type Relation, separation } from './placement';
import type { Frame } from './template';

export function negated(terms: Terms): Terms {
  return terms.map(([variable, coefficient]) => [variable, -coefficient]);
}

/** Which of the paper's four binary variables tell these poses apart. */
function openChoices(poses: Pose[]): number[] {
  return [0, 1, 2, 3].filter((k) => poses.some(({ choices }) => choices[k] !== poses[0].choices[k]));
}

/**
 * The choice of a component's pose. The binary variables are the paper's. Each pose has a weight that stands for their
 * product (equation 4), so every size, offset and pin (equations 1 to 3, and 7) is a sum over the weights.
 */
export class PoseChoice {
  readonly weights: number[];
  private readonly binaries: [choice: number, variable: number][];

  constructor(
    program: LinearProgram,
    readonly poses: Pose[],
  ) {
    this.weights = poses.map(() => program.variable({ max: 1 }));
    program.equal(
      this.sum(() => 1),
      1,
    );
    this.binaries = openChoices(poses).map((k) => [k, program.binary()]);
    for (const [k, binary] of this.binaries) program.equal([...this.sum(({ choices }) => choices[k]), [binary, -1]], 0);
  }

  sum(value: (pose: Pose) => number): Terms {
    return this.poses.map((pose, k) => [this.weights[k], value(pose)]);
  }

  chosen(values: Float64Array): Pose {
    return this.poses[this.weights.findIndex((weight) => values[weight] > 0.5)];
  }

  valuesFor({ choices }: Pose): [number, number][] {
    return this.binaries.map(([k, binary]) => [binary, choices[k]]);
  }
}

/** What the programs for height and for net length share: poses, positions and the cell's boundary (equations 5 and 6). */
export class PlacementProgram extends LinearProgram {
  readonly choices: PoseChoice[];
  readonly positions: Record<Axis, number>[];
  /** Half the rows. */
  readonly rowPairs: number;

  constructor(
    private readonly frame: Frame,
    private readonly components: Component[],
    poses: Pose[][],
    private readonly mostRows: number,
  ) {
    super();
    this.rowPairs = this.variable({ min: 1, max: mostRows / 2, integer: true });
    this.choices = poses.map((list) => new PoseChoice(this, list));
    this.positions = this.choices.map((choice) => {
      const x = this.variable({ max: frame.lastColumn });
      this.atLeast([[x, 1], ...choice.sum(({ leftmost }) => -leftmost)], 0);
      this.atMost([[x, 1], ...choice.sum(({ rightmost }) => -rightmost)], 0);
      return { x, y: this.variable({ max: mostRows }) };
    });
    for (const part of partsOf(components)) this.keepInside(part);
  }

  /** A place in a component. */
  at(owner: number, axis: Axis, offset: (pose: Pose) => number): Terms {
    return [[this.positions[owner][axis], 1], ...this.choices[owner].sum(offset)];
  }

  /** Equations 8 and 9: the relation holds, unless the binary variable has the given value. */
  require({ first, second, axis }: Relation, unless?: { binary: number; is: number }): void {
    const [a, b] = [first, second].map(({ owner, part }) => this.components[owner].polarities[part]);
    const { distance, withOverhangs } = separation(this.frame, a, b);
    const gap = [...this.edge(second, axis, 0, withOverhangs), ...negated(this.edge(first, axis, 1, withOverhangs))];
    const large = distance + (axis === 'x' ? this.frame.lastColumn + 2 : this.mostRows - 2);
    if (!unless) this.atLeast(gap, distance);
    else this.atLeast([...gap, [unless.binary, unless.is ? large : -large]], unless.is ? distance : distance - large);
  }

  /** Once poses and relations are chosen, only whole differences bind the positions, so rounding down keeps them legal. */
  placedAt(values: Float64Array): Placed[] {
    const whole = (variable: number): number => Math.floor(values[variable] + 0.01);
    return this.components.map((component, k) => ({
      component,
      pose: this.choices[k].chosen(values),
      x: whole(this.positions[k].x),
      y: whole(this.positions[k].y),
    }));
  }

  private edge({ owner, part }: Part, axis: Axis, end: 0 | 1, withOverhang: boolean): Terms {
    return this.at(
      owner,
      axis,
      (pose) => pose.parts[part][`${axis}${end}`] + (withOverhang ? (2 * end - 1) * overhang(pose, axis) : 0),
    );
  }

  private keepInside(part: Part): void {
    const { wellColumn, wellReach, crossingMargin, lastColumn } = this.frame;
    const margins = (withOverhang: boolean): Terms[] => [
      this.edge(part, 'y', 0, withOverhang),
      [[this.rowPairs, 2], ...negated(this.edge(part, 'y', 1, withOverhang))],
    ];
    for (const margin of margins(true)) this.atLeast(margin, 1);

    const polarity = this.components[part.owner].polarities[part.part];
    const crosses = this.binary();
    if (polarity === 'n')
      this.atMost([...this.edge(part, 'x', 1, false), [crosses, -lastColumn]], wellColumn - wellReach);
    else this.atLeast([...this.edge(part, 'x', 0, false), [crosses, lastColumn]], wellColumn + wellReach);
    for (const margin of margins(false)) this.atLeast([...margin, [crosses, 1 - crossingMargin[polarity]]], 1);
  }
}
