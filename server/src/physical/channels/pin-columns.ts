import { groupBy, indices } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { closerThan, moved, type Rect, rect } from '../../base/geometry';
import { IDENTITY } from '../../base/isometry';
import type { Process } from '../../db/process';
import type { PlacedCell } from '../../db/shapes';
import { type Macro, macroShapes, signalPins } from '../../db/technology';
import { across, tracksOver } from '../../db/tracks';
import { Grid } from '../route/grid';
import { type Landing, LandingFinder } from '../route/landings';

/** A pin's way out: a via, and a column of the second metal that is its own up to the cell's top, its bottom, or both. */
export interface PinColumn {
  column: number;
  /** The height of the landing's node in the cell. */
  y: number;
  landing: Landing;
  up: boolean;
  down: boolean;
}

export interface CellColumns {
  pins: Map<string, PinColumn>;
  /** The columns where a wire may cross the cell. */
  free: boolean[];
}

/** For each number of pins that leave by one edge alone. The search is exponential where it fails. */
const MOST_TRIALS = 20_000;

/** Gives every pin of an upright cell a column. Two pins share one, leaving by opposite edges, only where they must. */
export function pinColumns(macro: Macro, process: Process): CellColumns {
  const box = rect(0, 0, macro.width, macro.height);
  const grid = new Grid(tracksOver(box, process, 2, false), process.technology, process.metals[0]);
  const finder = new LandingFinder(grid, process);
  const cell: PlacedCell = { macro, ...IDENTITY };
  const { origin, pitch, layers } = grid.tracks;
  const { index, rules, pads } = layers[0];
  const obstacles = macroShapes(macro).filter(({ layer }) => layer === index);
  const half = rules.width / 2;
  const stretch = (column: number, y0: number, y1: number): Rect => {
    const x = origin.x + (column + 1) * pitch.x;
    return rect(x - half, y0 - half, x + half, y1 + half);
  };
  const isClear = (r: Rect): boolean => !obstacles.some((obstacle) => closerThan(obstacle, r, rules.spacing));
  const outline = ({ column, y, landing, up, down }: PinColumn): Rect[] => [
    stretch(column, down ? 0 : y, up ? macro.height : y),
    moved(landing.via.top, origin.x + (column + 1) * pitch.x + landing.offset.x, y + landing.offset.y),
  ];
  const count = Math.ceil(macro.width / pitch.x);
  // Whatever stands in the next column, in this cell or its neighbour, may be as wide as a pad.
  const leeway = pitch.x - rules.spacing - Math.max(rules.width, ...pads.map((pad) => across(pad, false))) / 2;

  const options = signalPins(macro).map(({ name }) => {
    const ways = [...finder.find(cell, name)].flatMap(([node, landing]) => {
      const { x, y } = grid.point(node);
      const column = (x - origin.x) / pitch.x - 1;
      const strays = Math.abs(landing.offset.x) + across(landing.via.top, false) / 2 > leeway;
      const [up, down] = [isClear(stretch(column, y, macro.height)), isClear(stretch(column, 0, y))];
      const sides = [
        [true, true],
        [true, false],
        [false, true],
      ].filter(([u, d]) => (up || !u) && (down || !d));
      return column < 0 || column >= count || (strays && (column === 0 || column === count - 1))
        ? []
        : sides.map(([u, d]): PinColumn => ({ column, y, landing, up: u, down: d }));
    });
    const cost = ({ up, down, landing, y }: PinColumn): number =>
      (up && down ? 0 : 10 + (up ? -y : y) / macro.height) + landing.cost;
    const best = [
      ...groupBy(
        ways.sort((a, b) => cost(a) - cost(b)),
        ({ column, up, down }) => `${column} ${up} ${down}`,
      ).values(),
    ];
    return { name, ways: best.map(([first]) => first) };
  });
  options.sort((a, b) => a.ways.length - b.ways.length);

  const chosen: PinColumn[] = [];
  const clashes = (a: PinColumn, b: PinColumn): boolean =>
    outline(a).some((r) => outline(b).some((s) => closerThan(r, s, rules.spacing)));
  let trials = 0;
  const choose = (oneSided: number): boolean => {
    if (chosen.length === options.length) return true;
    return options[chosen.length].ways.some((way) => {
      const left = oneSided - Number(!(way.up && way.down));
      if (left < 0 || ++trials > MOST_TRIALS || chosen.some((other) => clashes(way, other))) return false;
      chosen.push(way);
      return choose(left) || !chosen.pop();
    });
  };
  const succeeds = (oneSided: number): boolean => {
    trials = 0;
    return choose(oneSided);
  };
  if (!indices(options.length + 1).some(succeeds)) {
    throw new Refusal(
      'layout/unsupported',
      `The pins of ${macro.name} cannot each reach a channel on ${rules.name}; use the rows style.`,
    );
  }
  const taken = chosen.flatMap(outline);
  return {
    pins: new Map(options.map(({ name }, k) => [name, chosen[k]])),
    free: indices(count).map((column) => {
      const crossing = stretch(column, 0, macro.height);
      return isClear(crossing) && !taken.some((r) => closerThan(r, crossing, rules.spacing));
    }),
  };
}
