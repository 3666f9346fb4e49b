/** What a drawn layer is for. Metals and vias stack in the order of the contacts that join them. */
export const ROLES = ['nwell', 'pwell', 'active', 'nselect', 'pselect', 'poly', 'cut', 'metal', 'other'] as const;
export type Role = (typeof ROLES)[number];

export interface RuleLayer {
  name: string;
  cif: string;
  /** The GDSII layer and data type. */
  gds: [number, number];
  role: Role;
  /** The least width; for a cut, the exact side of its square. */
  width: number;
  spacing: number;
  /** The least area of a piece, or 0. */
  area: number;
}

/** Where all of some drawn layers lie and none of some others. */
export interface DerivedLayer {
  name: string;
  all: string[];
  none: string[];
}

export interface Spacing {
  between: [string, string];
  distance: number;
  /** Whether the two may overlap or abut. Edges that face each other across a gap keep the distance all the same. */
  touching: boolean;
}

export interface Enclosure {
  outer: string;
  inner: string;
  by: number;
}

/** A cut that joins two layers, each of which must enclose it. */
export interface Contact {
  cut: string;
  lower: string;
  upper: string;
  lowerEnclosure: number;
  upperEnclosure: number;
}

/** Where `poly` crosses `active`. Its name is also that of a derived layer. */
export interface Gate {
  name: string;
  poly: string;
  active: string;
  /** How far each of the two runs on past the crossing. */
  polyExtension: number;
  activeExtension: number;
}

/** Design rules, in whole lambdas. Spacings and enclosures may name drawn and derived layers alike. */
export interface Rules {
  name: string;
  /** In microns; a whole number of nanometres. */
  lambda: number;
  layers: RuleLayer[];
  /** Those of the file, and one for each gate. */
  derived: DerivedLayer[];
  /** Between two layers. A layer's spacing to itself is in `layers`. */
  spacings: Spacing[];
  /** Those of the file, and two for each contact. */
  enclosures: Enclosure[];
  contacts: Contact[];
  gates: Gate[];
}

/** The drawn layers that a drawn or derived layer lies on, and those that it lies off. */
export function makeUp({ derived }: Rules, name: string): DerivedLayer {
  return derived.find((layer) => layer.name === name) ?? { name, all: [name], none: [] };
}

/** Whether whatever lies on exactly the drawn layers `on` belongs to the layer `name`. */
export function belongsTo(rules: Rules, on: string[], name: string): boolean {
  const { all, none } = makeUp(rules, name);
  return all.every((layer) => on.includes(layer)) && !none.some((layer) => on.includes(layer));
}
