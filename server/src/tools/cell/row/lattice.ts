import { moved, type Shape } from '../../../base/geometry';
import { box, type RowStyle, spacingTable } from './style';

export const FREE = -1;
export const BLOCKED = -2;

/** Something that can be drawn at any point of the lattice. */
export interface Kind {
  role: 'east' | 'north' | 'via' | 'contact' | 'landing';
  /** For a via, the lower. */
  level: number;
  /** Around the point. A wire to the north also reaches the next track. */
  shapes: Shape[];
  /** How many of those, from the last, are only kept free. */
  undrawn: number;
}

/**
 * A grid much finer than the wires, over one cell. A piece is one kind at one point, numbered by kind, track and line.
 * Two pieces conflict if their shapes break a spacing, so the grid need not know the rules.
 */
export class Lattice {
  readonly lines: number;
  readonly points: number;
  readonly kinds: Kind[];
  readonly spacings: number[][];
  /** By piece: the only net that the fixed shapes allow to draw it, and how many other nets' shapes are in its way. */
  readonly owner: Int16Array;
  readonly crowd: Int16Array;

  constructor(
    readonly style: RowStyle,
    readonly origin: number,
    width: number,
  ) {
    const { levels, step, tracks, vias, contacts, landings, active } = style;
    const kind = (role: Kind['role'], level: number, shapes: Shape[], undrawn = 0): Kind => ({
      role,
      level,
      shapes,
      undrawn,
    });
    this.kinds = [
      ...levels.flatMap(({ layer, width: wire }, level) => [
        kind('east', level, [{ ...box(layer, wire), x1: step + wire / 2 }]),
        kind('north', level, [box(layer, wire)]),
      ]),
      ...vias.flatMap((forms, level) => forms.map((form) => kind('via', level, form))),
      ...contacts.map((form) =>
        kind(
          'contact',
          1,
          form.filter(({ layer }) => layer !== active),
        ),
      ),
      ...landings.map(({ level, shapes, room }) => kind('landing', level, [...shapes, ...room], room.length)),
    ];
    this.lines = Math.floor((width - origin) / step) + 1;
    this.points = this.lines * tracks.length;
    this.spacings = spacingTable(style);
    this.owner = new Int16Array(this.kinds.length * this.points).fill(FREE);
    this.crowd = new Int16Array(this.owner.length);
    this.fence(width);
  }

  x(point: number): number {
    return this.origin + (point % this.lines) * this.style.step;
  }

  y(point: number): number {
    return this.style.tracks[Math.floor((point % this.points) / this.lines)];
  }

  kindOf(piece: number): Kind {
    return this.kinds[Math.floor(piece / this.points)];
  }

  shapesOf(piece: number): Shape[] {
    const { role, shapes } = this.kindOf(piece);
    const placed = shapes.map((s) => moved(s, this.x(piece), this.y(piece)));
    if (role === 'north') placed[0].y1 += this.y(piece + this.lines) - this.y(piece);
    return placed;
  }

  /** Enters a shape that no route moves. Its own net may join it, if it is a conductor. */
  fix(s: Shape, net: number, spacings = this.spacings[s.layer]): void {
    const { owner } = this;
    const conducts = this.style.levels.some(({ layer }) => layer === s.layer);
    this.near(s, spacings, (from, to, layer) => {
      const user = conducts && layer === s.layer ? net : BLOCKED;
      for (let piece = from; piece <= to; piece++)
        owner[piece] = owner[piece] === FREE || owner[piece] === user ? user : BLOCKED;
    });
  }

  /** Bars every way onto this level and those above. */
  closeFrom(first: number): void {
    this.kinds.forEach(({ role, level }, k) => {
      if (level + Number(role === 'via') >= first) this.owner.fill(BLOCKED, k * this.points, (k + 1) * this.points);
    });
  }

  /** Enters a route's shape, or takes it away again. */
  claim(s: Shape, by: 1 | -1): void {
    const { crowd } = this;
    this.near(s, this.spacings[s.layer], (from, to) => {
      for (let piece = from; piece <= to; piece++) crowd[piece] += by;
    });
  }

  /** Gives each run of pieces that has a shape too near to `s`. */
  private near(s: Shape, spacings: number[], visit: (from: number, to: number, layer: number) => void): void {
    const { origin, lines, points, kinds } = this;
    const { tracks, step, isEuclidean } = this.style;
    for (let k = 0; k < kinds.length; k++) {
      const rise = kinds[k].role === 'north' ? 1 : 0;
      for (const own of kinds[k].shapes) {
        const spacing = spacings[own.layer];
        for (let track = 0; spacing > 0 && track + rise < tracks.length; track++) {
          const dy = Math.max(0, tracks[track] + own.y0 - s.y1, s.y0 - tracks[track + rise] - own.y1);
          if (dy >= spacing) continue;
          const dx = isEuclidean ? Math.sqrt(spacing * spacing - dy * dy) : spacing;
          const from = Math.max(0, Math.floor((s.x0 - dx - own.x1 - origin) / step) + 1);
          const to = Math.min(lines - 1, Math.ceil((s.x1 + dx - own.x0 - origin) / step) - 1);
          visit(k * points + track * lines + from, k * points + track * lines + to, own.layer);
        }
      }
    }
  }

  /** All keeps half its spacing from the next cell, and only wires across the row reach the rails. */
  private fence(width: number): void {
    const { lines, points, owner, spacings } = this;
    this.kinds.forEach(({ role, shapes, level }, k) => {
      const own = owner.subarray(k * points, (k + 1) * points);
      for (let line = 0; line < lines; line++) {
        const x = this.x(line);
        const isOut = ({ layer, x0, x1 }: Shape): boolean =>
          2 * Math.min(x + x0, width - x - x1) < spacings[layer][layer];
        if (shapes.some(isOut)) for (let point = line; point < points; point += lines) own[point] = BLOCKED;
      }
      if (role === 'north' && level === 1) own.fill(BLOCKED, points - lines);
      else own.fill(BLOCKED, 0, lines).fill(BLOCKED, points - (role === 'north' ? 2 : 1) * lines);
    });
  }
}
