import { bounds, centre, pointBox } from '../server/src/base/geometry';
import { grouped, listed, plural } from '../server/src/base/wording';
import { figureText, type SceneObject } from '../server/src/view/scene';
import type { View } from '../server/src/view/view';
import { element } from './dom';
import type { Picture } from './picture';
import { microns } from './ruler';

type Fact = [string, string];

/** Tells what is known of the selection. */
export class Inspector {
  readonly node = element('div', { className: 'inspector', role: 'status', ariaLabel: 'Inspector' });

  say(title: string, facts: Fact[]): void {
    const entries = facts.map(([name, value]) => element('span', {}, element('small', {}, name && `${name} `), value));
    this.node.replaceChildren(...(title ? [element('b', {}, title)] : []), ...entries);
  }

  show(picture: Picture, objects: SceneObject[]): void {
    const { view, flagged } = picture;
    if (objects.length === 0) {
      const advice =
        flagged.length > 0
          ? `${plural(flagged.length, 'place')} marked. Click a frame, or press N in the picture to step through them.`
          : 'Click the picture to see the source, or move the cursor in the source to see it here.';
      return this.say('', [[advice, '']]);
    }
    const names = [...new Set(objects.map(({ name }) => name))];
    if (objects.length === 1 || (names.length === 1 && objects[0].kind === 'net'))
      return this.say(names[0], factsOf(objects[0], view, heatOf(objects[0], picture)));
    const extent = view.style === 'diagram' ? [] : extentOf(bounds(objects.map(({ box }) => box)), view);
    this.say(`${grouped(objects.length)} objects`, [['', listed(names, 3)], ...sharedFacts(objects, view), ...extent]);
  }
}

function heatOf({ box }: SceneObject, picture: Picture): Fact[] {
  const { name = '', unit = '' } = picture.view.heat ?? {};
  const tiles = picture.heatIn(pointBox(centre(box))).slice(0, 1);
  return tiles.map(({ value }) => [name, figureText({ name, value, unit })]);
}

function sharedFacts(objects: SceneObject[], view: View): Fact[] {
  const [{ symbol, slice, stage }] = objects;
  const isShared = (key: 'symbol' | 'slice' | 'stage'): boolean =>
    objects.every((object) => object[key] !== undefined && object[key] === objects[0][key]);
  const facts: Fact[] = [];
  if (isShared('symbol') && objects[0].kind !== 'instance') facts.push(['Cell', view.symbols[symbol!].name]);
  if (isShared('slice')) facts.push(['Slice', String(slice)]);
  if (isShared('stage')) facts.push(['Stage', String(stage)]);
  return facts;
}

function extentOf({ x0, y0, x1, y1 }: SceneObject['box'], view: View): Fact[] {
  return [
    ['At', `${microns(x0, view)}, ${microns(y0, view)} µm`],
    ['Size', `${microns(x1 - x0, view)} × ${microns(y1 - y0, view)} µm`],
  ];
}

function factsOf(object: SceneObject, view: View, heat: Fact[]): Fact[] {
  const { kind, name, symbol, orientation, datapath, slice, stage, odd, note, facts = [], box } = object;
  const type = symbol === undefined ? name : view.symbols[symbol].name;
  const all: (Fact | false | undefined | '')[] = [
    type !== name && ['Cell', type],
    note && ['', note],
    odd && ['', '⚠ differs from its peers'],
    datapath !== undefined && view.datapaths && ['Datapath', view.datapaths[datapath]],
    slice !== undefined && ['Slice', String(slice)],
    stage !== undefined && ['Stage', String(stage)],
    kind === 'cell' && slice === undefined && view.datapaths && ['', 'glue'],
    ...facts,
    ...heat,
    ...(view.style === 'diagram' ? [] : extentOf(box, view)),
    view.style !== 'diagram' && orientation && ['Turned', orientation],
  ];
  return all.filter((fact) => Array.isArray(fact));
}
