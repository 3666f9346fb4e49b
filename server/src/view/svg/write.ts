import { centre } from '../../base/geometry';
import { boxOpacity, captionPixels, inkOn, LABEL_PIXELS, labelLines, labelsOf } from '../drawing';
import { figureText, type Scene } from '../scene';
import { PLAIN_LOOK, type View, viewOf } from '../view';
import { drawGeometry } from './geometry';
import { escape, INK, text, textWidth } from './markup';

const WIDTH = 1200;
const MARGIN = 20;
const LINE = 20;
/** In characters. A picture of millions of instances is never held whole. */
const PIECE = 1 << 16;
const ANCHORS = { left: 'start', center: 'middle', right: 'end' };

/** Draws the scenes one below another, a placement with its wires if it has any. The text comes in pieces. */
export function writeSvg(scenes: Scene[]): Generator<string> {
  const isRouted = ({ objects }: Scene): boolean =>
    objects.some(({ kind, shapes }) => kind === 'net' && shapes?.length);
  return writeViews(scenes.map((scene) => viewOf(scene, { ...PLAIN_LOOK, view: isRouted(scene) ? 'Routing' : '' })));
}

/** Each view with its figures and notes above it and its legend below. */
export function* writeViews(views: View[]): Generator<string> {
  let top = MARGIN / 2;
  const parts = views.flatMap((view, k): Iterable<string>[] => {
    const title = views.length > 1 ? `${view.title}: ${view.view}` : view.title;
    const heading = [title, ...view.figures.map((figure) => `${figure.name} ${figureText(figure)}`)].join(' · ');
    const lines = [heading, ...view.notes].map((line) => text(line, MARGIN, (top += LINE) - LINE / 2, 14));
    const { x0, y0, x1, y1 } = view.bounds;
    const pixel = Math.max(1, x1 - x0, (y1 - y0) / (view.style === 'diagram' ? 0.8 : 1.2)) / (WIDTH - 2 * MARGIN);
    const origin = (top += MARGIN / 2);
    top += (y1 - y0) / pixel + MARGIN / 2;
    let left = Infinity;
    const layers = view.wired ? view.layers.filter((_, layer) => !view.hidden[layer]) : [];
    const legend = [...layers, ...(view.legend ?? [])].map(({ name, colour }) => {
      const width = textWidth(name, 12) + 28;
      if (left + width > WIDTH - MARGIN) [left, top] = [MARGIN, top + LINE];
      const x = (left += width) - width;
      const swatch = `<rect x="${x.toFixed(1)}" y="${(top - 16).toFixed(1)}" width="12" height="12" fill="${escape(colour)}"/>`;
      return swatch + text(name, x + 16, top - 10, 12);
    });
    top += MARGIN / 2;
    return [
      lines,
      [
        `<g transform="translate(${MARGIN} ${origin})">`,
        `<g transform="scale(${1 / pixel} ${-1 / pixel}) translate(${-x0} ${-y1})">`,
      ],
      drawGeometry(view, pixel, `v${k}s`),
      ['</g>', ...drawTexts(view, pixel), '</g>', ...legend],
    ];
  });
  const height = Math.ceil(top);
  const head = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif">`,
    `<title>${escape(views[0].title)}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
  ];
  let piece = '';
  for (const lines of [head, ...parts, ['</svg>']]) {
    for (const line of lines) {
      piece += `${line}\n`;
      if (piece.length < PIECE) continue;
      yield piece;
      piece = '';
    }
  }
  yield piece;
}

/** In pixels from the top left corner of the view, since the geometry's own axes would turn text over. */
function drawTexts(view: View, pixel: number): string[] {
  const xOf = (x: number): number => (x - view.bounds.x0) / pixel;
  const yOf = (y: number): number => (view.bounds.y1 - y) / pixel;
  const labels = view.objects.flatMap((object) => {
    const { box, kind, name, label = name, colour } = object;
    if (kind === 'region') return text(label, xOf(box.x0) + 4, yOf(box.y1) + LABEL_PIXELS - 2, LABEL_PIXELS);
    const room = { width: (box.x1 - box.x0) / pixel, height: (box.y1 - box.y0) / pixel };
    const lines = labelLines(object, view, room, (line) => textWidth(line, LABEL_PIXELS));
    const { x, y } = centre(box);
    const ink = boxOpacity(object, view) < 1 ? INK : inkOn(colour);
    return [
      ...lines.map((line, k) =>
        text(line, xOf(x), yOf(y) + (LABEL_PIXELS + 1) * (k - (lines.length - 1) / 2), LABEL_PIXELS, 'middle', ink),
      ),
      ...labelsOf(object, view).map((one) => text(one.text, xOf(one.x), yOf(one.y), LABEL_PIXELS, 'middle')),
    ];
  });
  const captions = (view.captions ?? []).map((caption) => {
    const { x, y } = centre(caption);
    const at = { left: caption.x0, center: x, right: caption.x1 }[caption.align];
    return text(
      caption.text,
      xOf(at),
      yOf(y),
      captionPixels((caption.y1 - caption.y0) / pixel),
      ANCHORS[caption.align],
    );
  });
  return labels.concat(captions);
}
