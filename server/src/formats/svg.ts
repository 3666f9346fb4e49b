import { append } from '../model/collections';
import type { Rect } from '../model/geometry';
import { landing, MATRICES } from '../model/isometry';
import { categoryColour, GLUE_COLOUR, type PackedShapes, type Scene, type SceneObject } from '../model/scene';

import { grouped } from '../model/wording';

const PICTURE_WIDTH = 1200;

/** Names stay text: markup is escaped, and characters that XML forbids are replaced. */
function escape(text: string): string {
  return text
    .replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`)
    .replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');
}

/** Draws a scene as one SVG: cells coloured by slice, a group for each layer, and the figures as a caption. */
export function writeSvg([scene]: Scene[]): string {
  const { bounds, objects, layers } = scene;
  const [width, height] = [bounds.x1 - bounds.x0, bounds.y1 - bounds.y0];
  const pixel = Math.max(width, height / 1.2) / (PICTURE_WIDTH - 40);
  const captions = [
    [
      scene.title,
      ...scene.figures.map(({ name, value, unit }) => `${name} ${grouped(value)}${unit && ` ${unit}`}`),
    ].join(' · '),
    ...scene.notes,
  ];
  const top = 20 + 20 * captions.length;
  const box = (r: Rect): string => `x="${r.x0}" y="${r.y0}" width="${r.x1 - r.x0}" height="${r.y1 - r.y0}"`;
  const titled = (object: SceneObject, paint: string): string => {
    const place = object.slice === undefined ? '' : `, slice ${object.slice}, stage ${object.stage}`;
    const type = object.symbol === undefined ? '' : ` (${scene.symbols[object.symbol].name})`;
    return `<rect ${box(object.box)} ${paint}><title>${escape(object.name + type + place)}</title></rect>`;
  };
  const ofKind = (kind: SceneObject['kind']): SceneObject[] => objects.filter((object) => object.kind === kind);

  const paths = new Map<number, string[]>();
  for (const { name, shapes } of objects) {
    for (const [layer, outline] of outlines(shapes ?? []))
      append(paths, layer, `<path d="${outline.join('')}"><title>${escape(name)}</title></path>`);
  }
  // A net may run through a pin's own metal, so the pins are part of the wiring.
  const pins = scene.symbols.map(({ shapes }, k) => {
    const drawn = [...outlines(shapes ?? [])].map(
      ([layer, outline]) => `<path fill="${layers[layer].colour}" d="${outline.join('')}"/>`,
    );
    return `<g id="symbol${k}">${drawn.join('')}</g>`;
  });
  const use = ({ symbol = 0, orientation = 'N', box: { x0, y0 } }: SceneObject): string => {
    const { x, y } = landing(scene.symbols[symbol].box, orientation, { x: x0, y: y0 });
    const [a, b, c, d] = MATRICES[orientation];
    return `<use href="#symbol${symbol}" transform="matrix(${a} ${c} ${b} ${d} ${x} ${y})"/>`;
  };
  const pictureHeight = Math.ceil(top + height / pixel + 20);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${PICTURE_WIDTH}" height="${pictureHeight}" viewBox="0 0 ${PICTURE_WIDTH} ${pictureHeight}">`,
    `<title>${escape(scene.title)}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...captions.map(
      (line, k) =>
        `<text x="20" y="${26 + 20 * k}" font-family="sans-serif" font-size="14" fill="#222">${escape(line)}</text>`,
    ),
    `<g transform="translate(20 ${top}) scale(${1 / pixel} ${-1 / pixel}) translate(${-bounds.x0} ${-bounds.y1})">`,
    `<rect ${box(bounds)} fill="#f6f7f9" stroke="#555" stroke-width="${pixel}"/>`,
    `<g id="cells" stroke="#fff" stroke-width="${pixel}" fill-opacity="${paths.size > 2 && ofKind('net').some(({ shapes }) => shapes) ? 0.45 : 0.9}">`,
    ...ofKind('fill').map((object) => `<rect ${box(object.box)} fill="#dfe2e6"/>`),
    ...ofKind('cell').map((object) =>
      titled(object, `fill="${object.slice === undefined ? GLUE_COLOUR : categoryColour(object.slice)}"`),
    ),
    '</g>',
    `<defs>${pins.join('\n')}</defs>`,
    '<g id="pins" fill-opacity="0.4" pointer-events="none">',
    ...ofKind('cell').map(use),
    '</g>',
    ...[...paths]
      .sort(([a], [b]) => a - b)
      .map(
        ([layer, all]) =>
          `<g id="${escape(layers[layer].name)}" fill="${layers[layer].colour}" fill-opacity="0.8">\n${all.join('\n')}\n</g>`,
      ),
    ...ofKind('marker').map((object) => titled(object, `fill="none" stroke="#e00" stroke-width="${6 * pixel}"`)),
    '</g>',
    '</svg>',
    '',
  ].join('\n');
}

function outlines(shapes: PackedShapes): Map<number, string[]> {
  const byLayer = new Map<number, string[]>();
  for (let k = 0; k < shapes.length; k += 5) {
    append(
      byLayer,
      shapes[k],
      `M${shapes[k + 1]} ${shapes[k + 2]}H${shapes[k + 3]}V${shapes[k + 4]}H${shapes[k + 1]}z`,
    );
  }
  return byLayer;
}
