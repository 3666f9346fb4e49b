import { clamp } from '../../../base/collections';
import { Refusal } from '../../../base/diagnostics/diagnostic';
import { belongsTo, type Contact, type Role, type Rules } from '../../../formats/rules/rules';
import type { Polarity } from '../../../formats/spice/circuit';

/** Poly, or a metal. */
export interface Conductor {
  layer: number;
  width: number;
  spacing: number;
  area: number;
  /** The cut to the next conductor up. */
  cut?: number;
}

/**
 * The rules, reduced to one square grid. Lengths are in lambdas. A tile holds a contact, a gate or a wire, and an empty
 * tile keeps any two things apart, except for n and p diffusion. Tile (0, 0) is centred on the cell's corner.
 */
export interface Template {
  rules: Rules;
  tile: number;
  layers: Record<'nwell' | 'active' | 'nselect' | 'pselect' | 'activeCut', number>;
  /** Poly, and then each metal. */
  conductors: Conductor[];
  polyExtension: number;
  polyToActive: number;
  polyCutToActive: number;
  /** Half the width of a rail. */
  railReach: number;
  /** In tiles: from the centre of a tile of diffusion to the edge of the well. */
  wellReach: number;
  /** In tiles: the least width and spacing of the well. */
  wellFeature: number;
  /** In tiles: from a rail's centre to the edge of the well. */
  tieReach: number;
  /** How far the well runs past the top and bottom of the cell, and past the centre of the power rail. */
  wellOverhang: { x: number; y: number };
  /** How many rows from the top and bottom edges diffusion must keep if it lies on the other side of the well column. */
  crossingMargin: Record<Polarity, number>;
}

/** A template at one pitch. The ground rail is on column 0 and the power rail on the last. */
export interface Frame extends Template {
  pitch: number;
  lastColumn: number;
  /** The column where the well begins at the top and bottom edges, so that any two cells of one frame may abut. */
  wellColumn: number;
  /** Where the user wants that, in lambdas. */
  wellEdge?: number;
}

/** Columns between a rail and the nearest diffusion that does not touch it. */
export const RAIL_MARGIN = 2;
export const MOST_COLUMNS = 250;
/** Holes carry less current, so p transistors get more of the pitch. */
const SUBSTRATE_SHARE = 0.44;

const DRAWN_ON: Record<string, Role[]> = {
  n: ['active', 'nselect'],
  p: ['active', 'pselect', 'nwell'],
  wellTie: ['active', 'nselect', 'nwell'],
  substrateTie: ['active', 'pselect'],
  gate: ['active', 'poly'],
};

interface RulesBetween {
  is(name: string, thing: string): boolean;
  spacing(a: string, b: string): number;
  enclosure(outer: string, inner: string): number;
}

/** The rules that hold for things, each a drawn layer or a key of `DRAWN_ON`. */
export function rulesBetween(rules: Rules): RulesBetween {
  const is = (name: string, thing: string): boolean =>
    belongsTo(
      rules,
      DRAWN_ON[thing]?.map((role) => rules.layers.find((layer) => layer.role === role)?.name ?? role) ?? [thing],
      name,
    );
  const spacing = (a: string, b: string): number =>
    Math.max(
      0,
      ...rules.spacings.map(({ between: [x, y], distance }) =>
        (is(x, a) && is(y, b)) || (is(x, b) && is(y, a)) ? distance : 0,
      ),
    );
  const enclosure = (outer: string, inner: string): number =>
    Math.max(0, ...rules.enclosures.map((rule) => (rule.outer === outer && is(rule.inner, inner) ? rule.by : 0)));
  return { is, spacing, enclosure };
}

export function templateOf(rules: Rules): Template {
  const lack = (what: string): never => {
    throw new Refusal('cell/rules', `The rules ${rules.name} have no ${what}.`);
  };
  const indexOf = (name: string): number => rules.layers.findIndex((layer) => layer.name === name);
  const named = (role: Role): string =>
    rules.layers.find((layer) => layer.role === role)?.name ?? lack(`layer with the role ${role}`);
  const above = (name: string): Contact | undefined =>
    rules.contacts.find(({ lower, upper }) => lower === name && rules.layers[indexOf(upper)].role === 'metal');
  const [active, poly, nwell] = [named('active'), named('poly'), named('nwell')];
  const gate =
    rules.gates.find((one) => one.poly === poly && one.active === active) ?? lack(`gate of ${poly} and ${active}`);
  const onActive = above(active) ?? lack(`contact from ${active} to a metal`);
  const stack = [above(poly) ?? lack(`contact from ${poly} to a metal`)];
  if (stack[0].upper !== onActive.upper) lack(`metal with contacts to both ${poly} and ${active}`);
  for (let next; stack.length < 3 && (next = above(stack[stack.length - 1].upper));) stack.push(next);
  if (stack.length < 2) lack('second metal');

  const { is, spacing, enclosure } = rulesBetween(rules);
  const of = (name: string): Rules['layers'][number] => rules.layers[indexOf(name)];
  const conductors = [poly, ...stack.map(({ upper }) => upper)].map((name, level): Conductor => {
    const { width, spacing, area } = of(name);
    return { layer: indexOf(name), width, spacing, area, cut: stack[level] && indexOf(stack[level].cut) };
  });

  const [cut, polyCut] = [of(onActive.cut), of(stack[0].cut)];
  const cutToGate = Math.max(
    ...rules.spacings.map(({ between, distance, touching }) =>
      !touching && between.includes(cut.name) && between.some((name) => is(name, 'gate')) ? distance : 0,
    ),
    onActive.lowerEnclosure + spacing(poly, active),
  );
  const selects = [named('nselect'), named('pselect')];
  const gateLength = of(poly).width;
  const leastTile = Math.max(
    ...[onActive, ...stack].map((one) => of(one.cut).width + 2 * Math.max(one.lowerEnclosure, one.upperEnclosure)),
    ...[onActive, ...stack].map((one) => (of(one.cut).width + of(one.cut).spacing) / 2),
    ...[active, ...selects].flatMap((name) => [of(name).width, of(name).spacing]),
    ...conductors.flatMap(({ width, spacing }) => [width, spacing]),
    ...selects.flatMap((select) => Object.keys(DRAWN_ON).map((thing) => 2 * enclosure(select, thing))),
    // From a cut to the gate beside it, and to the diffusion or the poly contact across an empty tile.
    (gateLength + cut.width) / 2 + cutToGate,
    (2 * spacing(cut.name, active) + cut.width) / 3,
    (spacing(cut.name, polyCut.name) + Math.max(cut.width, polyCut.width)) / 2,
    (2 * gate.activeExtension + gateLength) / 3,
    gate.polyExtension + spacing(poly, active),
    gateLength + 2 * spacing(poly, active),
    spacing('n', 'substrateTie'),
    spacing('p', 'wellTie'),
    // A lone pad grows to its least area within the gap beside it.
    ...conductors.map(({ area, spacing }) => (spacing + Math.sqrt(spacing ** 2 + 8 * area)) / 4),
  );
  const tile = 2 * Math.ceil(leastTile / 2);
  const toWell = Math.max(spacing('n', nwell), enclosure(nwell, 'p'), spacing('n', 'p') / 2);
  const toTie = tile / 2 + Math.max(spacing('substrateTie', nwell), enclosure(nwell, 'wellTie'));
  const tieReach = Math.ceil(toTie / tile);
  const wellReach = Math.max(2, Math.ceil((toWell + tile / 2) / tile));
  const overhang = Math.max(toWell - tile / 2, toTie - tile);
  const margin = (room: number): number => wellReach + Math.ceil(Math.max(overhang, room) / tile);
  return {
    rules,
    tile,
    layers: {
      nwell: indexOf(nwell),
      active: indexOf(active),
      nselect: indexOf(selects[0]),
      pselect: indexOf(selects[1]),
      activeCut: indexOf(cut.name),
    },
    conductors,
    polyExtension: gate.polyExtension,
    polyToActive: Math.max(1, spacing(poly, active)),
    polyCutToActive: spacing(polyCut.name, active),
    railReach: 1.5 * tile - conductors[1].spacing,
    wellReach,
    wellFeature: Math.ceil(Math.max(of(nwell).width, of(nwell).spacing) / tile),
    tieReach,
    wellOverhang: { x: Math.max(toTie, of(nwell).width - tieReach * tile), y: overhang },
    // Beside n diffusion, the strip of well along the edge must be wide enough. Beside p, so must the notch that two cells leave.
    crossingMargin: { n: margin(of(nwell).width - overhang), p: margin(of(nwell).spacing / 2) },
  };
}

export function frameOf(template: Template, pitch: number, wellEdge?: number): Frame {
  const { tile, tieReach } = template;
  const lastColumn = Math.floor(pitch / tile);
  return {
    ...template,
    pitch,
    lastColumn,
    wellEdge,
    wellColumn: clamp(Math.round((wellEdge ?? SUBSTRATE_SHARE * pitch) / tile), tieReach, lastColumn - tieReach),
  };
}

/** The centre of a column. What the pitch has over whole tiles lies beside the power rail. */
export function columnX({ tile, pitch, lastColumn }: Frame, column: number): number {
  return column === lastColumn ? pitch : column * tile;
}

/** How many columns lie between one polarity's diffusion and the far rail's centre. */
function farMargin({ tieReach, wellReach }: Template): number {
  return tieReach + wellReach;
}

/** The columns that diffusion may take if it keeps clear of the rails. */
export function columnsFor(frame: Frame, polarity: Polarity): [number, number] {
  const far = farMargin(frame);
  return polarity === 'n' ? [RAIL_MARGIN, frame.lastColumn - far] : [far, frame.lastColumn - RAIL_MARGIN];
}

export function microns({ rules }: Template, lambdas: number): number {
  return Number((lambdas * rules.lambda).toPrecision(12));
}
