import { type Point, pointBox } from '../server/src/base/geometry';
import { figureText, type Scene, type SceneObject } from '../server/src/view/scene';
import type { Entry } from '../server/src/view/survey';
import { writeViews } from '../server/src/view/svg/write';
import { type Look, PLAIN_LOOK, sceneOf, viewNames, viewOf } from '../server/src/view/view';
import type { Camera } from './camera';
import { Canvas } from './canvas';
import { element } from './dom';
import { Drawer } from './drawer';
import { foundAgain, type Keepsake, litBy, search } from './find';
import { Inspector } from './inspector';
import { Legend } from './legend';
import type { FromPanel, Light } from './messages';
import { Picture } from './picture';
import { PlanEditor } from './plan-editor';
import { measurement, microns, snapped } from './ruler';
import { SearchBox } from './search-box';
import { Toolbar } from './toolbar';
import { type Trail, trailOf } from './trail';

/** What outlasts a save and a reload. */
export interface ViewerState {
  look: Look;
  /** For each space that the user has moved in. The floorplan and the routing are one space. */
  cameras: Record<string, Camera | undefined>;
  selection: Keepsake[];
  /** The name of the listing that is open. */
  listing?: string;
}

const MOST_KEPT = 2000;

/** One job's scenes with everything that the user does to them. */
export class Viewer {
  readonly canvas: Canvas;
  readonly toolbar: Toolbar;
  readonly searchBox: SearchBox;
  readonly legend: Legend;
  readonly drawer: Drawer;
  readonly planEditor: PlanEditor;
  readonly inspector = new Inspector();
  readonly position = element('div', { className: 'position' });
  private scenes: Scene[] = [];
  /** The last that had a survey, which a preview has not. */
  private surveyed?: Scene;
  private picture?: Picture;
  private trail?: Trail;
  private isPlanning = false;
  private selected: SceneObject[] = [];
  private lit: SceneObject[] = [];
  private light: Light = {};
  /** Undefined unless the ruler is out. Its second end follows the pointer until it is set. */
  private ruler?: { ends: Point[]; isSet: boolean };
  private lastClick?: Point;

  constructor(
    private readonly post: (message: FromPanel) => void,
    private readonly onChange: () => void,
    readonly state: ViewerState = { look: PLAIN_LOOK, cameras: {}, selection: [] },
  ) {
    // A state from an earlier release lacks the newer choices.
    state.look = { ...PLAIN_LOOK, ...state.look };
    this.planEditor = new PlanEditor(post);
    this.drawer = new Drawer({
      open: (name) => this.openListing(name),
      pick: (chain, zooms) => this.pickEntry(chain, zooms),
    });
    this.canvas = new Canvas({
      click: (point) => this.click(point),
      point: (point) => this.point(point),
      rest: () => this.remember(),
      painted: (camera) => this.planEditor.arrange(camera),
    });
    this.searchBox = new SearchBox(
      (typed) => (this.picture ? search(this.picture.view, typed) : []),
      (match) => {
        if (match) this.goTo(match.objects());
        this.canvas.node.focus();
      },
    );
    this.toolbar = new Toolbar(this.searchBox.node, {
      look: (change) => this.look(change),
      choose: (overrides) => post({ type: 'choose', overrides }),
      zoom: (steps) => this.canvas.navigator.zoomBy(steps),
      fit: () => this.canvas.fit(),
      measure: () => this.toggleRuler(),
      plan: () => this.togglePlanning(),
      export: () => post({ type: 'export' }),
      exportViews: () => post({ type: 'exportViews' }),
    });
    this.legend = new Legend(
      (hiddenLayers) => this.look({ hiddenLayers }),
      (colour) => this.select(this.picture?.view.objects.filter((object) => object.colour === colour) ?? [], false),
    );
  }

  show(scenes: Scene[]): void {
    this.scenes = scenes;
    if (scenes[0].survey) this.surveyed = scenes[0];
    this.drawer.show(this.surveyed?.survey?.listings ?? [], this.state.listing);
    this.drawer.node.classList.toggle('old', this.surveyed !== scenes[0]);
    this.look({});
  }

  showView(place: number): void {
    const view = viewNames(this.scenes).at(place);
    if (view) this.look({ view });
  }

  follow(light: Light): void {
    this.light = light;
    this.lit = this.picture ? litBy(this.picture.view, light) : [];
    this.canvas.bringIntoSight(this.lit);
    this.mark(this.lit.length > 0 ? this.lit : this.selected);
  }

  /** Clicking the same spot again picks what lies beneath. */
  click(point: Point): void {
    const { picture, ruler, lastClick, canvas } = this;
    if (!picture) return;
    if (ruler) {
      const end = snapped(picture, point, canvas.pixel);
      const begins = ruler.isSet || ruler.ends.length === 0;
      this.ruler = { ends: begins ? [end] : [ruler.ends[0], end], isSet: !begins };
      return this.mark();
    }
    const stack = picture.pick(point, canvas.pixel);
    const isAgain = lastClick && Math.hypot(point.x - lastClick.x, point.y - lastClick.y) < 3 * canvas.pixel;
    const present = isAgain
      ? stack.findIndex((one) => JSON.stringify([keepsake(one)]) === JSON.stringify(this.selected.map(keepsake)))
      : -1;
    this.lastClick = point;
    this.select(stack.length > 0 ? [stack[(present + 1) % stack.length]] : []);
  }

  toggleRuler(): void {
    this.ruler = this.ruler || this.picture?.view.style === 'diagram' ? undefined : { ends: [], isSet: false };
    this.mark();
  }

  /** The handles lie over the floorplan, with room around it to draw a larger die. */
  togglePlanning(): void {
    if (!this.surveyed) return;
    this.isPlanning = !this.isPlanning;
    this.look(this.isPlanning ? { view: 'Floorplan' } : {});
    if (!this.isPlanning) return this.canvas.node.focus();
    if (!this.canvas.camera && !this.surveyed.survey?.plan.fixedDie) this.canvas.navigator.zoomBy(-1);
    this.planEditor.focus();
  }

  nextHeatMap(): void {
    const names = ['', ...(this.scenes.at(0)?.heatMaps ?? []).map(({ name }) => name)];
    const next = names[(names.indexOf(this.picture?.view.heat?.name ?? '') + 1) % names.length];
    if (names.length > 1) this.look({ view: 'Floorplan', heat: next });
  }

  escape(): void {
    if (this.ruler) this.toggleRuler();
    else if (this.isPlanning) this.togglePlanning();
    else this.select([]);
  }

  zoomToSelection(): void {
    this.canvas.zoomTo(this.lit.length > 0 ? this.lit : this.selected);
  }

  /** To the next fault or odd cell, or the one before. */
  stepThroughFaults(step: 1 | -1): void {
    const flagged = this.picture?.flagged ?? [];
    const next = flagged.at((Math.max(flagged.indexOf(this.selected[0]), step < 0 ? 0 : -1) + step) % flagged.length);
    if (next) this.goTo([next]);
  }

  svg(): string {
    return this.picture ? [...writeViews([this.picture.view])].join('') : '';
  }

  private look(change: Partial<Look>): void {
    const { state, scenes } = this;
    this.remember();
    state.look = { ...state.look, ...change };
    const scene = sceneOf(scenes, state.look.view);
    const picture = (this.picture = new Picture(viewOf(scene, state.look)));
    const { view } = picture;
    this.selected = foundAgain(picture, state.selection);
    this.lit = litBy(view, this.light);
    this.followListing();
    if (view.style === 'diagram') this.ruler = undefined;
    this.isPlanning &&= view.style === 'placement';
    this.planEditor.show(this.isPlanning ? this.surveyed?.survey?.plan : undefined, view.unitsPerMicron);
    this.toolbar.showPlanning(this.surveyed !== undefined, this.isPlanning);
    this.toolbar.show(view, state.look, viewNames(scenes), scenes[0].controls ?? []);
    this.legend.show(view);
    this.canvas.show(picture, state.cameras[spaceOf(picture)]);
    this.mark();
    this.onChange();
  }

  private openListing(name: string | undefined): void {
    this.state.listing = name;
    if (this.trail) this.select([]);
    this.drawer.show(this.surveyed?.survey?.listings ?? [], name);
    this.onChange();
  }

  private pickEntry(chain: Entry[], zooms: boolean): void {
    const { source } = chain.at(-1)!;
    [this.lit, this.light, this.state.selection] = [[], {}, []];
    if (zooms && this.picture?.view.style === 'diagram') this.look({ view: 'Routing' });
    this.followListing();
    if (zooms) this.canvas.zoomTo(this.selected, this.selected.length > 1 ? 0.8 : undefined);
    else this.canvas.bringIntoSight(this.selected);
    if (source) this.post({ type: 'reveal', range: source });
    this.mark();
  }

  /** Selects what the listing's picked row stands for in the present picture. */
  private followListing(): void {
    const { picked } = this.drawer.view;
    const { surveyed, picture, scenes } = this;
    this.trail = picked && surveyed && picture && trailOf(picked, surveyed, picture.view, surveyed === scenes[0]);
    if (this.trail) this.selected = this.trail.objects;
  }

  private goTo(objects: SceneObject[]): void {
    this.select(objects);
    this.canvas.zoomTo(objects);
  }

  private select(objects: SceneObject[], acts = true): void {
    [this.selected, this.lit, this.light, this.trail] = [objects, [], {}, undefined];
    this.drawer.view.unpick();
    this.state.selection = objects.slice(0, MOST_KEPT).map(keepsake);
    const { source, choose } = (acts && objects.at(0)) || {};
    if (source) this.post({ type: 'reveal', range: source });
    if (choose) this.post({ type: 'choose', overrides: choose });
    this.mark();
    this.onChange();
  }

  private point(point: Point | undefined): void {
    const { picture, ruler } = this;
    const hasScale = point && picture && picture.view.style !== 'diagram';
    const heat = hasScale ? picture.heatIn(pointBox(point)).at(0) : undefined;
    const reading = heat ? `${figureText({ name: '', value: heat.value, unit: picture!.view.heat!.unit })} at ` : '';
    this.position.textContent = hasScale
      ? `${reading}${microns(point.x, picture.view)}, ${microns(point.y, picture.view)} µm`
      : '';
    if (!hasScale || !ruler?.ends.length || ruler.isSet) return;
    ruler.ends = [ruler.ends[0], snapped(picture, point, this.canvas.pixel)];
    this.mark();
  }

  private mark(inspected = this.selected.length > 0 ? this.selected : this.lit): void {
    const { picture, selected, lit, ruler, trail } = this;
    if (!picture) return;
    this.canvas.mark({ selected, lit, ruler: ruler?.ends ?? [], trail });
    this.toolbar.showMeasuring(ruler !== undefined);
    if (!ruler) this.inspector.show(picture, inspected);
    else if (ruler.ends.length > 0) this.inspector.say('Ruler', measurement(ruler.ends, picture.view));
    else this.inspector.say('Ruler', [['Click two points; they snap to edges. Esc puts it away.', '']]);
  }

  private remember(): void {
    if (this.picture) this.state.cameras[spaceOf(this.picture)] = this.canvas.camera;
    this.onChange();
  }
}

function spaceOf({ view }: Picture): string {
  return view.style === 'placement' ? 'placement' : `view ${view.view}`;
}

function keepsake({ kind, name, box }: SceneObject): Keepsake {
  return { kind, name, box };
}
