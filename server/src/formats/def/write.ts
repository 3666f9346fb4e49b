import { groupBy } from '../../base/collections';
import { inverse, type Isometry } from '../../base/isometry';
import type { Database } from '../../db/database';
import type { Blockage, Group, Instance, Port, PortPart, Row, Status, TrackPattern } from '../../db/objects';
import { isPlaced, mapPart } from '../../db/shapes';
import { NONE } from '../../db/table';
import type { ViaDefinition } from '../../db/technology';
import { DefSyntax, words } from './syntax';
import { regularNets, specialNets } from './write-nets';

/** Writes DEF 5.8. A design that was read from DEF keeps its version, its units, and all else that the file said. */
export function writeDef(db: Database): string {
  const syntax = new DefSyntax(db);
  const unwritten = new Set(db.def?.kept);
  const take = (...keywords: string[]): string[] =>
    [...unwritten].filter((one) => keywords.includes(one.keyword) && unwritten.delete(one)).map(({ text }) => text);
  const kept = (...keywords: string[]): string => lines(take(...keywords));
  const ofKind = (kind: Group['kind']): Group[] => db.groups.all().filter((group) => group.kind === kind);
  const blockages = (isFill: boolean): string[] =>
    db.blockages.all().flatMap((one) => ((one.kind === 'fill') === isFill ? blockage(one, syntax) : []));
  const members = groupBy(db.instances, ({ group }) => group);
  const group = (one: Group): string =>
    words(
      syntax.name(one),
      ...(members.get(one.id) ?? []).map(({ id }) => syntax.instances[id]),
      one.parent !== NONE && `+ REGION ${syntax.name(db.groups.get(one.parent))}`,
      one.def?.options,
    );
  const region = (one: Group): string =>
    words(syntax.name(one), ...(one.boxes ?? []).map((box) => syntax.box(box)), one.def?.options);

  const parts = [
    [
      kept('VERSION') || 'VERSION 5.8 ;\n',
      kept('NAMESCASESENSITIVE'),
      kept('DIVIDERCHAR') || 'DIVIDERCHAR "/" ;\n',
      kept('BUSBITCHARS') || 'BUSBITCHARS "[]" ;\n',
      db.name && `DESIGN ${syntax.name(db)} ;\n`,
      kept('TECHNOLOGY'),
      `UNITS DISTANCE MICRONS ${syntax.unitsPerMicron} ;\n`,
    ].join(''),
    kept('HISTORY', 'PROPERTYDEFINITIONS'),
    lines(
      db.floorplans.all().map(({ die, outline }) => `DIEAREA ${outline ? syntax.points(outline) : syntax.box(die)} ;`),
    ),
    lines(db.rows.all().map((one) => row(one, syntax))),
    lines(db.tracks.all().map((one) => tracks(one, syntax))),
    kept('GCELLGRID'),
    section('VIAS', viaDefinitions(syntax)),
    kept('STYLES', 'NONDEFAULTRULES'),
    section('REGIONS', ofKind('region').map(region)),
    kept('COMPONENTMASKSHIFT'),
    section(
      'COMPONENTS',
      db.instances.all().map((one) => component(one, syntax)),
      true,
    ),
    section(
      'PINS',
      db.ports.all().map((one) => port(one, syntax)),
      true,
    ),
    kept('PINPROPERTIES'),
    section('BLOCKAGES', blockages(false)),
    kept('SLOTS'),
    section('FILLS', blockages(true)),
    // qrouter garbles a file whose special nets come first.
    section('NETS', [...regularNets(syntax), ...take('MUSTJOIN')], true),
    section('SPECIALNETS', specialNets(syntax)),
    kept('SCANCHAINS'),
    section('GROUPS', ofKind('group').map(group)),
    lines(Array.from(unwritten, ({ text }) => text)),
    'END DESIGN\n',
  ];
  return parts.filter(Boolean).join('\n');
}

function lines(texts: string[]): string {
  return texts.map((text) => `${text}\n`).join('');
}

function section(name: string, items: string[], evenIfEmpty = false): string {
  if (items.length === 0 && !evenIfEmpty) return '';
  return `${name} ${items.length} ;\n${items.map((item) => `- ${item} ;\n`).join('')}END ${name}\n`;
}

function row(one: Row, syntax: DefSyntax): string {
  const { name, site, orientation, columns, rows, step, def } = one;
  const [x, y, dx, dy] = [one.x, one.y, step.x, step.y].map((length) => syntax.length(length));
  return words(
    `ROW ${name} ${site.name} ${x} ${y} ${orientation} DO ${columns} BY ${rows} STEP ${dx} ${dy}`,
    def?.options,
    ';',
  );
}

function tracks({ axis, start, count, step, layers, def }: TrackPattern, syntax: DefSyntax): string {
  const pattern = `TRACKS ${axis.toUpperCase()} ${syntax.length(start)} DO ${count} STEP ${syntax.length(step)}`;
  return words(
    pattern,
    def?.options,
    layers.length > 0 && 'LAYER',
    ...layers.map((layer) => syntax.layer({ layer })),
    ';',
  );
}

/** The design's own, and those in use that the technology has only as a rule. */
function viaDefinitions(syntax: DefSyntax): string[] {
  const { db } = syntax;
  const own = db.viaDefinitions.all();
  const used = new Set(db.vias.all().map(({ via }) => via));
  const generated = db.technology.vias.filter(
    (via) => via.generated && used.has(via) && !own.some((one) => one.via.name === via.name),
  );
  const figures = ({ shapes, polygons = [] }: ViaDefinition): string[] => [
    ...shapes.map((s) => `+ RECT ${syntax.layer(s)} ${syntax.box(s)}`),
    ...polygons.map((polygon) => `+ POLYGON ${syntax.layer(polygon)} ${syntax.points(polygon.points)}`),
  ];
  return [...own, ...generated.map((via) => ({ via, def: undefined }))].map(({ via, def }) =>
    [via.name, ...(def?.options?.split(/ (?=\+ (?:RECT|POLYGON) )/) ?? figures(via))].join('\n  '),
  );
}

function placing(status: Status, at: Isometry, syntax: DefSyntax): string {
  return `+ ${status.toUpperCase()} ${syntax.point(at)} ${at.orientation}`;
}

function component(instance: Instance, syntax: DefSyntax): string {
  const { id, macro, physical, status, def } = instance;
  const place = status === 'unplaced' ? '+ UNPLACED' : placing(status, instance, syntax);
  return words(syntax.instances[id], macro.name, physical && '+ SOURCE DIST', place, def?.options);
}

function port({ id, net, special, direction, parts, def }: Port, syntax: DefSyntax): string {
  const { supply } = syntax.db.nets.get(net);
  const head = words(
    `${syntax.ports[id]} + NET ${syntax.nets[net]}`,
    special && '+ SPECIAL',
    direction && !/\+ DIRECTION/i.test(def?.options ?? '') && `+ DIRECTION ${direction.toUpperCase()}`,
    def ? def.options : `+ USE ${((special && supply) || 'signal').toUpperCase()}`,
  );
  const linesOf = (part: PortPart): string[] => {
    const { shapes, polygons, vias, options = [] } = mapPart(inverse(part.anchor), part);
    return [
      ...(parts.length > 1 ? ['+ PORT'] : []),
      ...shapes.map((s, k) => words('+ LAYER', syntax.layer(s), options[k], syntax.box(s))),
      ...polygons.map((one, k) =>
        words('+ POLYGON', syntax.layer(one), options[shapes.length + k], syntax.points(one.points)),
      ),
      ...vias.map((one) => `+ VIA ${one.via.name} ${syntax.point(one)}`),
      ...(isPlaced(part) ? [placing(part.status, part.anchor, syntax)] : []),
    ];
  };
  return [head, ...parts.flatMap(linesOf)].join('\n  ');
}

function blockage({ kind, shapes, polygons, advisory, def }: Blockage, syntax: DefSyntax): string[] {
  if (def?.options) return [def.options];
  const head = (on: { layer: number }): string =>
    kind === 'placement' ? words('PLACEMENT', advisory && '+ SOFT') : `LAYER ${syntax.layer(on)}`;
  return [
    ...shapes.map((s) => `${head(s)} RECT ${syntax.box(s)}`),
    ...polygons.map((one) => `${head(one)} POLYGON ${syntax.points(one.points)}`),
  ];
}
