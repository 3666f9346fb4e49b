import { minBy, sum } from '../../../base/collections';
import { type Point, rect, unionArea } from '../../../base/geometry';
import type { Random } from '../../../base/random';
import { POLARITIES, type Polarity } from '../../../formats/spice/circuit';
import { chain, chainInOrder, type Step } from './chain';
import { type Component, componentOf, type Pose } from './component';
import { rowWidth } from './drawing';
import { fold, type Limits, room } from './fold';
import { type CellSpec, type Device, isSupply } from './spec';

/** What there is to place, and where each component lay in the chain that it was cut from. */
export interface Plan {
  components: Component[];
  centres: Point[];
}

/** How a chain is cut into components: `merged` keeps n and p rows together. A number is the most gates in a piece of one row. */
export type Cutting = 'merged' | number;

/** A narrower finger is not folded again for a second shape. */
const LEAST_TO_HALVE = 5;

export function wholePitch({ frame }: CellSpec): Limits {
  return { n: room(frame, 'n'), p: room(frame, 'p') };
}

/** The devices that no given chain holds. */
export function looseDevices({ devices, chains }: CellSpec): Device[] {
  return devices.filter(({ transistor }) => !chains.some((given) => given.includes(transistor)));
}

/** Section III-A: cuts a chain into placeable components, each with two shapes. The given chains join them whole. */
export function planOf(spec: CellSpec, steps: Step[], limits: Limits, cutting: Cutting, random: Random): Plan {
  const { frame, chains, devices, foldFreely } = spec;
  // The second shape has fingers half as wide if the user allows that, and else is another chain of the same fingers.
  const secondLimits = (piece: Step[]): Limits => {
    const [n, p] = POLARITIES.map((polarity) => rowWidth(frame, piece, polarity));
    const half = (width: number): number => (width < LEAST_TO_HALVE ? width : Math.ceil(width / 2));
    return foldFreely ? { n: half(n), p: half(p) } : limits;
  };
  const pieces = (
    cutting === 'merged'
      ? runsOf(steps)
      : POLARITIES.flatMap((polarity) =>
          runsOf(rowOf(steps, polarity)).flatMap((run) => cut(spec, run, polarity, cutting)),
        )
  ).map(({ piece, start }) => {
    const fingers = piece.flatMap((step) => POLARITIES.flatMap((polarity) => step[polarity]?.finger ?? []));
    const members = [...new Set(fingers.map(({ device }) => device))];
    // A device whose fingers lie in several components cannot be folded afresh in one.
    const whole = sum(fingers, ({ width }) => width) === sum(members, ({ width }) => width);
    const second = chain(
      spec,
      whole && foldFreely ? fold(spec, members, secondLimits(piece)) : fingers,
      random,
      true,
    )[0];
    return { shapes: [piece, second], y: start + piece.length / 2 };
  });
  const given = chains.flatMap((transistors, k) => {
    const members = transistors.flatMap((one) => devices.filter(({ transistor }) => transistor === one));
    const rows =
      cutting === 'merged'
        ? [members]
        : POLARITIES.map((polarity) => members.filter(({ transistor }) => transistor.polarity === polarity));
    return rows
      .filter((row) => row.length > 0)
      .map((row) => {
        const first = chainInOrder(spec, fold(spec, row, limits));
        return { shapes: [first, chainInOrder(spec, fold(spec, row, secondLimits(first)))], y: k - chains.length };
      });
  });
  const all = [...given, ...pieces];
  const components = all.map(({ shapes }) => componentOf(spec, shapes));
  const side = ({ polarities }: Component): number =>
    Number(polarities.includes('p')) - Number(polarities.includes('n'));
  return { components, centres: all.map(({ y }, k) => ({ x: side(components[k]), y })) };
}

/** The tiles that the components take at least, with the room that they keep around them. */
export function leastArea({ components }: Plan): number {
  const taken = ({ parts }: Pose): number => unionArea(parts.map(({ x0, y0, x1, y1 }) => rect(x0, y0, x1 + 3, y1 + 2)));
  return sum(components, ({ poses }) => Math.min(...poses.map(taken)));
}

interface Run {
  piece: Step[];
  start: number;
}

function rowOf(steps: Step[], polarity: Polarity): Step[] {
  return steps.map((step) => ({ [polarity]: step[polarity] }));
}

/** The stretches between steps that hold nothing. */
function runsOf(steps: Step[]): Run[] {
  const runs: Run[] = [];
  steps.forEach((step, k) => {
    if (!step.n && !step.p) return;
    const last = runs.at(-1);
    if (last && last.start + last.piece.length === k) last.piece.push(step);
    else runs.push({ piece: [step], start: k });
  });
  return runs;
}

/** Cuts a long row where it is on its supply, which adds no wire; as near the middle as it can. */
function cut(spec: CellSpec, run: Run, polarity: Polarity, most: number): Run[] {
  const { piece, start } = run;
  const places = [...piece.keys()].filter((k) => k > 0 && isSupply(spec, piece[k][polarity]!.from));
  if (piece.length <= most || places.length === 0) return [run];
  const at = minBy(places, (k) => Math.abs(2 * k - piece.length))!;
  return [
    { piece: piece.slice(0, at), start },
    { piece: piece.slice(at), start: start + at },
  ].flatMap((half) => cut(spec, half, polarity, most));
}
