/** The row of sky130_fd_sc_hd. Rules go by their names in the process's manual. */
import { indices } from '../../../base/collections';
import { grown, moved, onLayer, type Rect, rect, type Shape, shape } from '../../../base/geometry';
import { box, type RowStyle } from './style';

const LAYERS = {
  nwell: [64, 20],
  pwell: [64, 44],
  diff: [65, 20],
  poly: [66, 20],
  licon: [66, 44],
  polyLicon: [66, 44],
  li1: [67, 20],
  mcon: [67, 44],
  met1: [68, 20],
  nsdm: [93, 44],
  psdm: [94, 20],
  hvtp: [78, 44],
  npc: [95, 20],
  standardCell: [81, 4],
  boundary: [236, 0],
  li1Pin: [67, 16],
  li1Label: [67, 5],
  met1Pin: [68, 16],
  met1Label: [68, 5],
  nwellPin: [64, 16],
  nwellLabel: [64, 5],
  pwellPin: [122, 16],
  pwellLabel: [64, 59],
} satisfies Record<string, [number, number]>;
type Name = keyof typeof LAYERS;
const NAMES = Object.keys(LAYERS) as Name[];
const L = Object.fromEntries(NAMES.map((name, k) => [name, k])) as Record<Name, number>;
const IN_LEF: Name[] = ['nwell', 'pwell', 'li1', 'mcon', 'met1'];

const [SITE, HEIGHT, CUT] = [460, 2720, 170];
/** How far the well and the implants reach past the cell. */
const OVERHANG = 190;
/** Every cell of the row has these edges: of the well, of the implants, and of the nitride cut between the strips. */
const EDGES = { nwell: 1305, nsdm: 1015, psdm: 1355, hvtp: 1250, npc: [975, 1345] };
const NPC = { enclosure: 100, spacing: 270 };
const PSDM = { toPolyCut: 110, enclosure: 125, width: 380 };
const MODELS = {
  n: 'sky130_fd_pr__nfet_01v8',
  p: 'sky130_fd_pr__pfet_01v8',
  slowP: 'sky130_fd_pr__pfet_01v8_hvt',
};

/** A pad that encloses its cut by more one way, in both its directions. */
const pads = (layer: number, long: number, short: number): Shape[] => [
  box(layer, CUT + 2 * long, CUT + 2 * short),
  box(layer, CUT + 2 * short, CUT + 2 * long),
];
const forms = (cut: number, lower: Shape[], upper: Shape[]): Shape[][] =>
  lower.flatMap((below) => upper.map((above) => [box(cut, CUT), below, above]));
/** The first metal under a via, which also has its least area. */
const VIA_PAD = box(L.met1, 320, 260);

export const SKY130: RowStyle = {
  name: 'sky130',
  layers: NAMES.map((name) => ({
    name: `L${LAYERS[name].join('D')}`,
    numbers: LAYERS[name],
    lef: IN_LEF.includes(name) ? name : undefined,
  })),
  active: L.diff,
  polyCut: L.polyLicon,
  site: { name: 'unithd', width: SITE, height: HEIGHT },
  grains: { width: 5, length: 10 },
  step: 70,
  tracks: [
    0,
    340,
    420,
    510,
    680,
    820,
    930,
    1020,
    1160,
    1270,
    1360,
    1500,
    1610,
    1700,
    1870,
    2040,
    2210,
    2300,
    2380,
    HEIGHT,
  ],
  levels: [
    { layer: L.poly, width: 150, area: 0, costs: [1.4, 1] },
    { layer: L.li1, width: 170, area: 56_100, costs: [1, 1] },
    { layer: L.met1, width: 140, area: 83_000, costs: [1.2, 2.5] },
  ],
  vias: [
    forms(L.polyLicon, pads(L.poly, 80, 50), pads(L.li1, 80, 0)),
    forms(L.mcon, [box(L.li1, CUT)], pads(L.met1, 60, 30).slice(0, 1)),
  ],
  contacts: forms(L.licon, pads(L.diff, 60, 40), pads(L.li1, 80, 0)),
  landings: [
    { level: 1, shapes: [box(L.mcon, CUT), box(L.li1, CUT), VIA_PAD], room: [] },
    { level: 2, shapes: [VIA_PAD], room: [] },
  ],
  spacings: [
    [L.poly, L.poly, 210],
    [L.poly, L.diff, 75],
    [L.poly, L.licon, 50],
    [L.polyLicon, L.diff, 190],
    [L.licon, L.licon, 170],
    [L.polyLicon, L.polyLicon, 170],
    [L.li1, L.li1, 170],
    [L.mcon, L.mcon, 190],
    [L.met1, L.met1, 140],
  ],
  isEuclidean: true,
  strips: { n: { edge: 235, widest: 650 }, p: { edge: 2485, widest: 1000 } },
  gate: { narrowest: 360, polyExtension: 130, activeExtension: 250, toCut: 50 },
  activeSpacing: 270,
  cutToStep: 0,
  supplyPins: { power: 'VPWR', ground: 'VGND' },
  wellPins: {
    power: { name: 'VPB', layer: L.nwell, pin: L.nwellPin, label: L.nwellLabel },
    ground: { name: 'VNB', layer: L.pwell, pin: L.pwellPin, label: L.pwellLabel },
  },
  pinLayers: new Map([
    [L.li1, { pin: L.li1Pin, label: L.li1Label }],
    [L.met1, { pin: L.met1Pin, label: L.met1Label }],
  ]),

  rail(supply, width) {
    const y = supply === 'power' ? HEIGHT : 0;
    return [
      shape(L.met1, 0, y - 240, width, y + 240),
      shape(L.li1, 0, y - CUT / 2, width, y + CUT / 2),
      ...indices(width / SITE).map((k) => moved(box(L.mcon, CUT), (k + 0.5) * SITE, y)),
    ];
  },

  keepOuts({ p }, width) {
    // Outside its band, the nitride cut would leave a notch beside that of the next cell.
    const reach = NPC.enclosure + NPC.spacing / 2;
    const [low, high] = [EDGES.npc[0] + NPC.enclosure, EDGES.npc[1] - NPC.enclosure];
    return [
      ...p.map((diffusion) => grown(diffusion, PSDM.enclosure + PSDM.toPolyCut)),
      // The p implant of the next row reaches in.
      rect(0, HEIGHT - OVERHANG - PSDM.toPolyCut, width, HEIGHT),
      ...[0, width - reach].flatMap((x) => [rect(x, 0, x + reach, low), rect(x, high, x + reach, HEIGHT)]),
    ];
  },

  surround({ width, polyCuts, models }) {
    const band = (layer: number, y0: number, y1: number): Shape => shape(layer, 0, y0, width, y1);
    return [
      shape(L.nwell, -OVERHANG, EDGES.nwell, width + OVERHANG, HEIGHT + OVERHANG),
      band(L.nsdm, -OVERHANG, EDGES.nsdm),
      ...implantAround(polyCuts, width),
      ...(models.includes(MODELS.p) ? [] : [band(L.hvtp, EDGES.hvtp, HEIGHT)]),
      band(L.npc, EDGES.npc[0], EDGES.npc[1]),
      ...nitrideCuts(polyCuts),
      band(L.standardCell, 0, HEIGHT),
      band(L.boundary, 0, HEIGHT),
    ];
  },

  modelOf(polarity, written) {
    if (/lvt|mvt|nvt|g5v0|g11v0|0[35]v[03]|20v0|esd/i.test(written)) return undefined;
    return polarity === 'n' ? MODELS.n : /pfet_01v8$/i.test(written) ? MODELS.p : MODELS.slowP;
  },
};

/** Each pair of boxes that lie less than `least` apart along the row, as the stretch between them. */
function narrowGaps(boxes: Rect[], least: number): Rect[] {
  return boxes.flatMap((a) =>
    boxes
      .filter((b) => b.x0 > a.x1 && b.x0 - a.x1 < least)
      .map((b) => ({ x0: a.x1, x1: b.x0, y0: Math.max(a.y0, b.y0), y1: Math.min(a.y1, b.y1) })),
  );
}

/** licon.15 and npc.2: the band grows out around each poly contact. */
function nitrideCuts(polyCuts: Rect[]): Shape[] {
  const [low, high] = EDGES.npc;
  const bumps = polyCuts
    .map((cut) => grown(cut, NPC.enclosure))
    .map((bump) => ({ ...bump, y0: Math.min(bump.y0, low), y1: Math.max(bump.y1, high) }));
  return [...bumps, ...narrowGaps(bumps, NPC.spacing)]
    .filter(({ y0, y1 }) => y0 < low || y1 > high)
    .map((bump) => onLayer(L.npc, bump));
}

/** licon.9 and psdm.1: the p implant draws back from each poly contact, and leaves no sliver. */
function implantAround(polyCuts: Rect[], width: number): Shape[] {
  const notches = polyCuts.map((cut) => grown(cut, PSDM.toPolyCut)).filter(({ y1 }) => y1 > EDGES.psdm);
  const ends = [0, width].map((x) => rect(x, 0, x, HEIGHT));
  const all = [...notches, ...narrowGaps([...notches, ...ends], PSDM.width)];
  const xs = [...new Set([0, width, ...all.flatMap(({ x0, x1 }) => [x0, x1])])].sort((a, b) => a - b);
  return xs.slice(1).map((x1, k) => {
    const over = all.filter((notch) => notch.x0 < x1 && notch.x1 > xs[k]);
    return shape(L.psdm, xs[k], Math.max(EDGES.psdm, ...over.map(({ y1 }) => y1)), x1, HEIGHT + OVERHANG);
  });
}
