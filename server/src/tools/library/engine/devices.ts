import type { Polarity } from '../../../formats/spice/circuit';

/** A transistor with velocity saturation. Units here are V, mA, pF, ns and µm. */
export interface Mosfet {
  threshold: number;
  /** Mobility times the oxide's capacitance. */
  gain: number;
  /** The field at which carriers reach their top speed. */
  saturation: number;
  /** How the threshold rises with the source's voltage, and the current with the drain's. */
  body: number;
  modulation: number;
}

/** For a square micron, and for a micron of outline. */
export type Capacitance = [number, number];

/** What the simulator knows of a process, at its typical corner. Capacitances are means over a swing. */
export interface Devices {
  volts: number;
  mosfet(polarity: Polarity, model: string): Mosfet;
  /** Of a gate: to the bulk by its area, and to its source and its drain by its width. */
  gate: Capacitance;
  junctions: Record<Polarity, Capacitance>;
  /** Poly, and then each metal. The outline stands for neighbours too. */
  wires: Capacitance[];
}

/** Figures usual at 0.18 µm, which give 0.6 mA a micron of n and 0.26 of p. */
export const SCALABLE_DEVICES: Devices = {
  volts: 1.8,
  mosfet: (polarity) =>
    polarity === 'n'
      ? { threshold: 0.45, gain: 0.33, saturation: 4, body: 0.18, modulation: 0.06 }
      : { threshold: 0.45, gain: 0.075, saturation: 14, body: 0.2, modulation: 0.08 },
  gate: [6.5e-3, 0.6e-3],
  junctions: { n: [0.75e-3, 0.2e-3], p: [0.9e-3, 0.18e-3] },
  wires: [
    [0.1e-3, 0.03e-3],
    [0.042e-3, 0.03e-3],
    [0.015e-3, 0.025e-3],
  ],
};

/**
 * The transistors are fitted to the tables of the foundry's inv_1, nand2_1, nor2_1, and2_1 and or2_1, and the wires are as
 * Magic extracts them. No cell of that library has the plain p transistor, so its threshold is a guess.
 */
export const SKY130_DEVICES: Devices = {
  volts: 1.8,
  mosfet: (polarity, model) =>
    polarity === 'n'
      ? { threshold: 0.63, gain: 0.184, saturation: 6, body: 0.15, modulation: 0.08 }
      : { threshold: model.endsWith('hvt') ? 0.7 : 0.55, gain: 0.04, saturation: 20, body: 0.12, modulation: 0.15 },
  gate: [5.5e-3, 0.33e-3],
  junctions: { n: [0.95e-3, 0.04e-3], p: [0.6e-3, 0.08e-3] },
  wires: [
    [0.106e-3, 0.055e-3],
    [0.037e-3, 0.041e-3],
    [0.026e-3, 0.041e-3],
  ],
};
