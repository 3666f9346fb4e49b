import { scmosName, spelledNumbers } from '../formats/masks/layers';
import type { MaskLayer } from '../formats/masks/masks';
import { categoryColour, metalColour, type SceneLayer } from './scene';

export const CUT_COLOUR = '#6b7280';
const POLY = '#e5484d';
/** The second metal is violet by custom, which also keeps it apart from red polysilicon. */
const METALS = [metalColour(0), '#b06be0', '#17a8b8', '#e08a2e', '#ec7fb0', '#7a9e2e'];

/** The layers under the metals, bottom first, by their SCMOS, Mead and Conway, and plain names. */
const FRONT_END: [RegExp, string][] = [
  [/^(CWN|CNW|CWG|N_?WELL|NW)$/, '#b8a96a'],
  [/^(CWP|CPW|CW|P_?WELL|PW)$/, '#8fa8b8'],
  [/^(CSN|CNP|N_?(SELECT|PLUS|IMPLANT|SDM))$/, '#9ccf9c'],
  [/^(CSP|CPP|CSG|P_?(SELECT|PLUS|IMPLANT|SDM))$/, '#e0b080'],
  [/^(NI|IMPLANT)$/, '#e0c030'],
  [/^(CAA|ND|CD|ACTIVE|[NP]?DIFF(USION)?)$/, '#35a853'],
  [/^(NB|BURIED|CBA|TAP)$/, '#a0764a'],
  [/^(CPG|NP|CP|POLY1?)$/, POLY],
  [/^(CEL|POLY2)$/, '#e8833a'],
  [/^LI1?$/, '#8f8fe0'],
];
/** The first of those are wells and implants, which cover whole regions. */
const BLANKETS = 5;
/** With this many known layers, the process is a known one, and its other layers are markers and boundaries. */
const KNOWN_PROCESS = 6;
const CONTACT = /^(CC[ACEGP]?|NC|CONT(ACT)?|LICON1?|MCON)$/;
const GLASS = /^(COG|NG|CG|GLASS|PAD)$/;
const SYNONYMS = new Map(
  Object.entries({
    CMF: 'M1',
    NM: 'M1',
    CM: 'M1',
    METAL: 'M1',
    CMS: 'M2',
    CMT: 'M3',
    CMQ: 'M4',
    CVA: 'V1',
    VIA: 'V1',
    CVS: 'V2',
    CVT: 'V3',
  }),
);
/** The drawing layers of the open SkyWater 130 nm process. */
const SKY130 = new Map(
  Object.entries({
    '64/20': 'nwell',
    '65/20': 'diff',
    '65/44': 'tap',
    '66/20': 'poly',
    '66/44': 'licon',
    '67/20': 'li1',
    '67/44': 'mcon',
    '68/20': 'met1',
    '68/44': 'via',
    '69/20': 'met2',
    '69/44': 'via2',
    '70/20': 'met3',
    '70/44': 'via3',
    '71/20': 'met4',
    '71/44': 'via4',
    '72/20': 'met5',
    '93/44': 'nsdm',
    '94/20': 'psdm',
  }),
);

/** A layer's colour and height, if its name is a well-known one. */
function convention(name: string): { colour: string; height: number } | undefined {
  const plain = SYNONYMS.get(name.toUpperCase()) ?? name.toUpperCase();
  const front = FRONT_END.findIndex(([pattern]) => pattern.test(plain));
  if (front >= 0) return { colour: FRONT_END[front][1], height: front };
  const metal = Number(/^(?:CM|M|MET|METAL)([1-9]\d?)$/.exec(plain)?.[1]);
  if (metal) return { colour: METALS[(metal - 1) % METALS.length], height: 100 + 2 * metal };
  // A cut is drawn over the metal that covers it, or it would not show.
  const via = CONTACT.test(plain) ? 0 : Number(/^(?:CV|V|VIA)(\d\d?)$/.exec(plain)?.[1]);
  if (via >= 0) return { colour: via % 2 === 0 ? CUT_COLOUR : '#a39362', height: 103 + 2 * via };
  return GLASS.test(plain) ? { colour: '#9aa0a6', height: 1000 } : undefined;
}

/** How layers are shown, bottom first. Unknown ones lie under the known, in the order of their numbers. */
export function layerLooks(layers: MaskLayer[]): (SceneLayer & { index: number })[] {
  const looks = layers.map(({ name, numbers }, index) => {
    const pair = spelledNumbers(name)?.join('/');
    const known = convention(pair ? (SKY130.get(pair) ?? scmosName(numbers) ?? '') : name);
    return { index, numbers, name: pair ?? name, height: -1, colour: '', ...known };
  });
  looks.sort((a, b) => a.height - b.height || a.numbers[0] - b.numbers[0] || a.numbers[1] - b.numbers[1]);
  const isKnown = looks.filter(({ height }) => height >= 0).length >= KNOWN_PROCESS;
  return looks.map(({ index, name, colour, height }, k) => ({
    index,
    name,
    colour: colour || categoryColour(k),
    faint: height < 0 ? isKnown : height < BLANKETS,
  }));
}
