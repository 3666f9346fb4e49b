import { indices } from '../../../base/collections';
import type { Supply } from '../../../db/technology';
import type { Circuit, Transistor } from '../../../formats/spice/circuit';
import { type RowStyle, spacingTable } from './style';

/** One gate, with its size in nanometres. */
export interface Finger {
  transistor: Transistor;
  width: number;
  length: number;
}

/** All that is asked of one cell of a row. */
export interface RowSpec {
  style: RowStyle;
  circuit: Circuit;
  supplies: Record<Supply, number>;
  /** The ports that get a pin. */
  pins: number[];
  seed: number;
}

/** Folds each transistor into as few fingers as its strip can hold. They are equal, since netgen misjudges others. */
export function fingersOf({ style, circuit }: Pick<RowSpec, 'style' | 'circuit'>): Finger[] {
  const { grains, gate, strips, levels } = style;
  const rounded = (microns: number, grain: number): number => grain * Math.round((1000 * microns) / grain);
  return circuit.transistors.flatMap((transistor) => {
    const count = Math.max(
      transistor.fingers,
      Math.ceil(rounded(transistor.width, grains.width) / strips[transistor.polarity].widest),
    );
    const width = Math.max(gate.narrowest, rounded(transistor.width / count, grains.width));
    const length = Math.max(levels[0].width, rounded(transistor.length, grains.length));
    return indices(transistor.copies * count).map(() => ({ transistor, width, length }));
  });
}

/** How far things lie from a gate's centre, along the row. */
export class Reaches {
  private readonly polyToActive: number;
  private readonly enclosure: number;

  constructor(private readonly style: RowStyle) {
    this.polyToActive = spacingTable(style)[style.levels[0].layer][style.active];
    this.enclosure = Math.min(...style.contacts.map(([, below]) => below.x1));
  }

  /** To the centre of the contact beside it. */
  contact({ length }: Finger): number {
    return this.onGrid(length / 2 + this.style.gate.toCut + this.style.contacts[0][0].x1);
  }

  /** To the end of its diffusion. */
  end(finger: Finger): number {
    return Math.max(this.contact(finger) + this.enclosure, finger.length / 2 + this.style.gate.activeExtension);
  }

  /** To the edge of the cell. */
  margin(finger: Finger): number {
    return this.end(finger) + this.style.activeSpacing / 2;
  }

  /** To the next gate. Where a shared diffusion steps down, the narrower gate must clear the step. */
  between(a: Finger, b: Finger, isShared: boolean): number {
    if (!isShared) return this.onGrid(this.end(a) + this.style.activeSpacing + this.end(b));
    const [wide, narrow] = a.width > b.width ? [a, b] : [b, a];
    const step = a.width === b.width ? 0 : this.end(wide) + this.polyToActive + narrow.length / 2;
    return Math.max(this.contact(a) + this.contact(b), this.onGrid(step));
  }

  onGrid(length: number): number {
    return Math.ceil(length / this.style.step) * this.style.step;
  }
}
