import { isAbsolute, join } from 'node:path';
import { Diagnostics, Refusal } from '../base/diagnostics/diagnostic';
import { listed, plural } from '../base/wording';
import { abstractOf } from '../db/abstract';
import type { Database } from '../db/database';
import { writeDef } from '../formats/def/write';
import { writeAbstract } from '../formats/lef/write';
import { keywordOf, readCards } from '../formats/spice/cards';
import { writeSubcircuit } from '../formats/spice/write';
import { writeNetlist } from '../frontend/verilog/write-netlist';
import { portStatements } from '../physical/antenna/port-statements';
import { timingModelOf } from '../physical/timing/block-model';
import { LayoutParasitics } from '../physical/timing/parasitics';
import type { Timer } from '../physical/timing/timer';
import { portable } from '../tools/job/paths';
import type { Analysis } from './analyse';
import type { LayoutResult } from './layout';
import { signOff, timingSummary, timingWriters } from './timing-report';
import { setUpTiming, type TimingSetup } from './timing-setup';
import { gdsOf } from './writers';

/** What LibreLane takes for a macro, by file name. Throws a `Refusal` for a block that must not be taped out. */
export function viewsOf(result: LayoutResult, analysis: Analysis, folder: string): Record<string, string | Uint8Array> {
  const { db } = result;
  const { project, host, diagnostics } = analysis;
  const hindrance = hindranceOf(result);
  if (hindrance) throw new Refusal('file/unwritable', `No views are written, since ${hindrance}.`);
  const timers = result.timing?.timers ?? plainTimers(db, analysis);
  const timed = timingWriters(timers);
  const views = {
    gds: gdsOf(db, project, host, diagnostics),
    lef: writeAbstract(db.technology, abstractOf(db, portStatements(db))),
    def: writeDef(db),
    'nl.v': writeNetlist(db, { physicalCells: true }),
    'pnl.v': writeNetlist(db, { supplies: 'plain', physicalCells: true }),
    vh: writeNetlist(db, { supplies: 'ifdef', isHeader: true }),
    spice: writeSubcircuit(db, pinOrders(analysis)),
    spef: timed['.spef'](),
    sdf: timed['.sdf'](),
    lib: timingModelOf(timers[0]),
    'macros.json': macrosEntry(db.name, folder),
  };
  return Object.fromEntries(Object.entries(views).map(([ending, content]) => [`${db.name}.${ending}`, content]));
}

function hindranceOf({ db, routed, estimated, faults, timing }: LayoutResult): string | undefined {
  if (!db.process.kit) return 'they need a process kit: give one with --pdk';
  if (!/^[A-Za-z_][\w$]*$/.test(db.name)) return `other tools would not take ${db.name} for the name of a macro`;
  if (estimated.length > 0) return `the kit has no cell ${listed(estimated)}`;
  if (!routed) return 'the block is not routed';
  if (faults.length > 0) return `the layout has ${plural(faults.length, 'fault')}`;
  if (timing && !timing.changes.equivalent) return 'the netlist as built is not proved to be the one given';
  const { die } = db.floorplan;
  return die.x0 !== 0 || die.y0 !== 0 ? "a macro's die must start at the origin" : undefined;
}

/** The views that tell of timing need a clock, even where the user gave none. */
function plainTimers(db: Database, { project, host, inputs, diagnostics }: Analysis): Timer[] {
  const own = new Diagnostics();
  const setUp = (clock: string | undefined, found: Diagnostics): TimingSetup | undefined => {
    const settings = { ...project.settings, timing: { ...project.settings.timing, clock } };
    return setUpTiming(db, { ...project, settings }, host, { diagnostics: found, inputs });
  };
  // Several inputs reach a gated clock, and then only a name tells which is the clock.
  const named = db.ports.all().filter(({ name, direction }) => direction === 'input' && /^cl(oc)?k(_i)?$/i.test(name));
  const setup = setUp(undefined, own) ?? (named.length === 1 ? setUp(named[0].name, new Diagnostics()) : undefined);
  if (!setup)
    throw new Refusal(
      'file/unwritable',
      `No views are written, since the block cannot be timed. ${own.all[0].message}`,
    );
  for (const clock of setup.constraints.clocks) clock.propagated = clock.sources.length > 0;
  const { figures, timers } = signOff(db, setup, new LayoutParasitics(db), own);
  const message = `No constraints were given, so the block has no clock tree and its timing is not closed: ${timingSummary(figures)}. Give --sdc, or --clock and --period.`;
  diagnostics.add('timing/unconstrained', db.rangeOf(db)!, message, { severity: 'warning' });
  return timers;
}

function pinOrders({ project, host, inputs }: Analysis): (cell: string) => string[] | undefined {
  const headers = (project.subcircuits ?? []).flatMap((path) => {
    inputs.push(path);
    return readCards(host.text(path)).filter((card) => keywordOf(card) === '.subckt' && card.words.length > 1);
  });
  const orders = new Map(headers.map(({ words: [, name, ...pins] }) => [name.key, pins.map(({ text }) => text)]));
  return (cell) => orders.get(cell.toLowerCase());
}

/** For a LibreLane configuration in the folder that the command ran in. */
function macrosEntry(top: string, folder: string): string {
  const view = (ending: string): string[] => [
    `${isAbsolute(folder) ? '' : 'dir::'}${portable(join(folder, `${top}.${ending}`))}`,
  ];
  const entry = {
    instances: {},
    gds: view('gds'),
    lef: view('lef'),
    vh: view('vh'),
    nl: view('nl.v'),
    pnl: view('pnl.v'),
    spice: view('spice'),
    spef: { '*': view('spef') },
    sdf: { '*': view('sdf') },
    lib: { '*': view('lib') },
  };
  return `${JSON.stringify({ MACROS: { [top]: entry } }, undefined, 2)}\n`;
}
