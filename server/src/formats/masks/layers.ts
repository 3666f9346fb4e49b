import type { MaskLayer } from './masks';

/** The GDSII numbers that MOSIS gives its scalable CMOS layers. Where two names share one, the older is first. */
const SCMOS = new Map(
  Object.entries({
    CWP: 41,
    CWN: 42,
    CAA: 43,
    CSP: 44,
    CSN: 45,
    CPG: 46,
    CCP: 47,
    CCA: 48,
    CCC: 25,
    CMF: 49,
    CM1: 49,
    CVA: 50,
    CV1: 50,
    CMS: 51,
    CM2: 51,
    COG: 52,
    CCE: 55,
    CEL: 56,
    CBA: 58,
    CVS: 61,
    CV2: 61,
    CMT: 62,
    CM3: 62,
    CVT: 30,
    CV3: 30,
    CMQ: 31,
    CM4: 31,
    CV4: 32,
    CM5: 33,
    CV5: 36,
    CM6: 37,
  }),
);

/** A GDSII layer has no name. This one is what KLayout reads back from CIF as the same numbers. */
export function numberedLayer(layer: number, dataType: number): MaskLayer {
  return { name: `L${layer}D${dataType}`, numbers: [layer, dataType] };
}

/** The numbers that a name such as `L49D0`, `L49` or `49` spells. */
export function spelledNumbers(name: string): [number, number] | undefined {
  const [, layer, dataType = '0'] = /^L?(\d{1,5})(?:D(\d{1,5}))?$/.exec(name) ?? [];
  return Number(layer) < 65536 && Number(dataType) < 65536 ? [Number(layer), Number(dataType)] : undefined;
}

/** The numbers that a name has in any file: those that it spells, or MOSIS's. */
export function customaryNumbers(name: string): [number, number] | undefined {
  return spelledNumbers(name) ?? (SCMOS.has(name) ? [SCMOS.get(name)!, 0] : undefined);
}

export function scmosName([layer, dataType]: [number, number]): string | undefined {
  return dataType === 0 ? [...SCMOS].find(([, number]) => number === layer)?.[0] : undefined;
}

/** Gives each name GDSII numbers of its own: those that it spells, else MOSIS's, else the lowest that are free. */
export function namedLayers(names: string[], reserved: [number, number][] = []): MaskLayer[] {
  const taken = new Set(reserved.map((numbers) => numbers.join()));
  const claim = (numbers?: [number, number]): [number, number] | undefined =>
    numbers && !taken.has(numbers.join()) && taken.add(numbers.join()) ? numbers : undefined;
  const spelled = names.map((name) => claim(spelledNumbers(name)));
  const known = names.map((name, k) => spelled[k] ?? claim(customaryNumbers(name)));
  let free = 1;
  return names.map((name, k) => {
    let numbers = known[k];
    while (!numbers) numbers = claim([free++, 0]);
    return { name, numbers };
  });
}
