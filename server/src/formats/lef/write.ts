import { toMicrons } from '../../base/arithmetic';
import { groupBy } from '../../base/collections';
import type { Shape } from '../../base/geometry';
import type { Layer, Macro, Technology } from '../../db/technology';
import { escapedName } from './names';

/** Writes the technology and the given cells, so that other tools can read a DEF on built-in or estimated cells. */
export function writeLef(technology: Technology, macros: Macro[]): string {
  const { unitsPerMicron, layers } = technology;
  const { microns, geometry, macroBlock } = lefWording(technology);
  const rules = (layer: Layer): string[] => {
    if (layer.kind === 'other') return ['TYPE MASTERSLICE'];
    if (layer.kind === 'cut') return ['TYPE CUT', `SPACING ${microns(layer.spacing)}`];
    return [
      'TYPE ROUTING',
      `DIRECTION ${layer.horizontal ? 'HORIZONTAL' : 'VERTICAL'}`,
      `PITCH ${microns(layer.pitch)}`,
      `WIDTH ${microns(layer.width)}`,
      `SPACING ${microns(layer.spacing)}`,
      ...(layer.area ? [`AREA ${layer.area / unitsPerMicron ** 2}`] : []),
    ];
  };
  return [
    'VERSION 5.7 ;',
    'BUSBITCHARS "[]" ;',
    'DIVIDERCHAR "/" ;',
    `UNITS\n  DATABASE MICRONS ${unitsPerMicron} ;\nEND UNITS`,
    `MANUFACTURINGGRID ${microns(technology.grid)} ;`,
    '',
    ...layers.flatMap((layer) =>
      block(
        'LAYER',
        layer.name,
        rules(layer).map((rule) => `  ${rule} ;`),
      ),
    ),
    ...technology.vias
      .filter((via) => !via.generated)
      .flatMap((via) => [`VIA ${via.name} DEFAULT`, ...geometry(via.shapes, '  '), `END ${via.name}`, '']),
    ...technology.sites.flatMap((site) =>
      block('SITE', site.name, ['  CLASS CORE ;', `  SIZE ${microns(site.width)} BY ${microns(site.height)} ;`]),
    ),
    ...macros.flatMap(macroBlock),
    'END LIBRARY',
    '',
  ].join('\n');
}

/** Abstracts alone, for a flow that has the technology already. */
export function writeAbstract(technology: Pick<Technology, 'unitsPerMicron' | 'layers'>, ...macros: Macro[]): string {
  const head = ['VERSION 5.7 ;', 'BUSBITCHARS "[]" ;', 'DIVIDERCHAR "/" ;', ''];
  return [...head, ...macros.flatMap(lefWording(technology, true).macroBlock), 'END LIBRARY', ''].join('\n');
}

function block(keyword: string, name: string, lines: string[]): string[] {
  return [`${keyword} ${name}`, ...lines, `END ${name}`, ''];
}

interface LefWording {
  microns(...lengths: number[]): string;
  geometry(shapes: Shape[], indent: string): string[];
  macroBlock(macro: Macro): string[];
}

/**
 * An abstract names its masks, keeps its pins' antenna figures, and has a PORT for each strap. Its lengths have three
 * decimals at least, since Tiny Tapeout's precheck reads no number without a point.
 */
function lefWording(
  { unitsPerMicron, layers }: Pick<Technology, 'unitsPerMicron' | 'layers'>,
  isAbstract = false,
): LefWording {
  const spelt = (value: number): string =>
    isAbstract && Number(value.toFixed(3)) === value ? value.toFixed(3) : String(value);
  const microns = (...lengths: number[]): string =>
    lengths.map((length) => spelt(toMicrons(length, unitsPerMicron))).join(' ');
  const geometry = (shapes: Shape[], indent: string): string[] =>
    [...groupBy(shapes, (s) => s.layer)].flatMap(([layer, rects]) => [
      `${indent}LAYER ${layers[layer].name} ;`,
      ...rects.map((r) => `${indent}  RECT ${microns(r.x0, r.y0, r.x1, r.y1)} ;`),
    ]);
  const foreignLines = ({ name, foreign }: Macro): string[] =>
    foreign && (foreign.name !== name || foreign.x !== 0 || foreign.y !== 0 || foreign.orientation !== 'N')
      ? [`  FOREIGN ${foreign.name} ${microns(-foreign.x, -foreign.y)} ${foreign.orientation} ;`]
      : [];
  const macroLines = (macro: Macro): string[] => [
    `  CLASS ${macro.kind || 'CORE'} ;`,
    ...(isAbstract
      ? [foreignLines(macro).at(0) ?? `  FOREIGN ${macro.name} 0 0 ;`, '  ORIGIN 0.000 0.000 ;']
      : [...foreignLines(macro), '  ORIGIN 0 0 ;']),
    `  SIZE ${microns(macro.width)} BY ${microns(macro.height)} ;`,
    '  SYMMETRY X Y ;',
    ...(macro.site ? [`  SITE ${macro.site} ;`] : []),
    ...macro.pins.flatMap((pin) => [
      `  PIN ${pin.spelling ?? escapedName(pin.name, true)}`,
      `    DIRECTION ${pin.direction.toUpperCase()}${pin.threeState && pin.direction === 'output' ? ' TRISTATE' : ''} ;`,
      `    USE ${(pin.supply ?? 'signal').toUpperCase()} ;`,
      ...(isAbstract ? (pin.statements ?? []).map((words) => `    ${words.join(' ')} ;`) : []),
      ...(isAbstract
        ? pin.shapes.slice(0, -1).flatMap((s) => ['    PORT', ...geometry([s], '      '), '    END'])
        : []),
      '    PORT',
      ...geometry(isAbstract ? pin.shapes.slice(-1) : pin.shapes, '      '),
      ...(pin.slanted?.polygons ?? []).map(
        ({ layer, points }) =>
          `      LAYER ${layers[layer].name} ; POLYGON ${microns(...points.flatMap(({ x, y }) => [x, y]))} ;`,
      ),
      '    END',
      `  END ${pin.spelling ?? escapedName(pin.name, true)}`,
    ]),
    ...(macro.obstructions.length > 0 ? ['  OBS', ...geometry(macro.obstructions, '    '), '  END'] : []),
  ];
  return {
    microns,
    geometry,
    macroBlock: (macro) => block('MACRO', macro.name, macroLines(macro)),
  };
}
