import { readBack } from '../../support/database';

/** Statements to add to the small technology: to a layer by its name, to the gate's pin, or outside any block. */
export type Additions = Partial<Record<'m1' | 'v1' | 'm2' | 'pin' | 'top', string>>;

/** A layer and the corners of a box, in nanometres. */
export type Box = [string, number, number, number, number];

const rails = (width: number): string => `
  PIN VDD USE POWER ; PORT LAYER m0 ; RECT 0 3.8 ${width} 4.2 ; END END VDD
  PIN VSS USE GROUND ; PORT LAYER m0 ; RECT 0 -0.2 ${width} 0.2 ; END END VSS`;

function cell(name: string, kind: string, body = ''): string {
  return `MACRO ${name} CLASS ${kind} ; SIZE 2 BY 4 ; SITE unit ; ${rails(2)}\n${body}\nEND ${name}`;
}

function metal(name: string, direction: string, rules = ''): string {
  return `LAYER ${name} TYPE ROUTING ; DIRECTION ${direction} ; PITCH 0.5 ; WIDTH 0.2 ; SPACING 0.2 ; ${rules} END ${name}`;
}

/** Wires and gaps are 0.2 µm. Each cell is 2 by 4 µm, with a pin of 0.2 µm square on m1 at (1, 2). */
export function smallLef({ m1, v1 = '', m2, pin = '', top = '' }: Additions = {}): string {
  const port = 'PORT LAYER m1 ; RECT 1 2 1.2 2.2 ; END';
  return [
    `VERSION 5.8 ; UNITS DATABASE MICRONS 1000 ; END UNITS MANUFACTURINGGRID 0.005 ; ${top}`,
    metal('m0', 'VERTICAL'),
    'LAYER v0 TYPE CUT ; WIDTH 0.1 ; SPACING 0.1 ; END v0',
    metal('m1', 'HORIZONTAL', m1),
    `LAYER v1 TYPE CUT ; WIDTH 0.1 ; SPACING 0.1 ; ${v1} END v1`,
    metal('m2', 'VERTICAL', m2),
    'SITE unit SIZE 2 BY 4 ; END unit',
    cell('gate', 'CORE', `PIN A DIRECTION INPUT ; ANTENNAGATEAREA 0.1 ; ${pin} ${port} END A`),
    cell('driver', 'CORE', `PIN A DIRECTION OUTPUT ; ANTENNADIFFAREA 0.5 ; ${port} END A`),
    cell('wall', 'CORE', 'OBS LAYER m1 ; RECT 0 1 2 3 ; END'),
    cell('tap', 'CORE WELLTAP'),
    'END LIBRARY',
  ].join('\n');
}

/** A design in a die of 100 µm. Each cell is its macro and where it stands, and its pin is on the first net. */
export function smallDef(nets: Record<string, Box[]>, cells: [string, number, number][] = []): string {
  const pins = cells.flatMap(([macro], k) => (/gate|driver/.test(macro) ? `( c${k} A )` : [])).join(' ');
  const wiring = (boxes: Box[]): string =>
    boxes
      .map(([layer, ...corners], k) => `${k ? 'NEW' : '+ ROUTED'} ${layer} ( 0 0 ) RECT ( ${corners.join(' ')} )`)
      .join(' ');
  return [
    'VERSION 5.8 ; DESIGN small ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( -1000 -1000 ) ( 99000 99000 ) ;',
    `COMPONENTS ${cells.length} ;`,
    ...cells.map(([macro, x, y], k) => `- c${k} ${macro} + PLACED ( ${x} ${y} ) N ;`),
    'END COMPONENTS',
    `NETS ${Object.keys(nets).length} ;`,
    ...Object.entries(nets).map(([name, boxes], k) => `- ${name} ${k ? '' : pins} ${wiring(boxes)} ;`),
    'END NETS',
    'END DESIGN',
  ].join('\n');
}

export function smallDesign(additions: Additions, ...design: Parameters<typeof smallDef>): ReturnType<typeof readBack> {
  return readBack(smallDef(...design), smallLef(additions));
}
