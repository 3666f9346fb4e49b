import { basename } from 'node:path';
import type { Code } from '../base/diagnostics/table';
import type { SourceRange } from '../base/source';
import { listed } from '../base/wording';
import type { Verdict } from '../view/survey';
import type { Analysis } from './analyse';
import type { LayoutResult } from './layout';
import { ns } from './timing-faults';

/** What has been checked of a layout, and what has not. */

export interface Check {
  name: string;
  verdict: Verdict;
  detail: string;
  source?: SourceRange;
  /** No run of ours can make it: it is for the kit's own tools. */
  isForOthers?: boolean;
}

const SHAPE_CODES = [
  'spacing',
  'width',
  'area',
  'enclosed-area',
  'end-of-line',
  'step',
  'enclosure',
  'cut-count',
  'grid',
  'outside',
  'layer',
].map((name) => `layout/${name}` as Code);
const FOR_OTHERS = {
  'Full design rules':
    "Transistors, wells and implants are not seen here. Run the kit's own deck, in Magic or KLayout.",
  'Layout against schematic': 'Wires are followed to the pins, and not into the cells. Run netgen on the GDSII.',
  Behaviour: 'Nothing is simulated. Run your tests on the netlist as built.',
  Crosstalk: 'Coupling counts as a load, and not as noise or as added delay.',
  'Metal density and electromigration': 'They are for the finished chip.',
};

/** The failures first. Every error of the run fails some check. */
export function checksOf(result: LayoutResult, analysis: Analysis): Check[] {
  const { all } = analysis.diagnostics;
  const judged = new Set<Code>();
  const judge: Judge = (name, codes, passed, lack) => {
    for (const code of codes) judged.add(code);
    const said = all.filter(
      ({ code, severity }) => codes.includes(code) && (severity === 'error' || severity === 'warning'),
    );
    const more = said.length > 1 ? ` (${said.length - 1} more)` : '';
    if (said.length > 0) return { name, verdict: 'failed', detail: said[0].message + more, source: said[0] };
    return lack ? { name, verdict: 'unchecked', detail: lack } : { name, verdict: 'passed', detail: passed };
  };
  const checks = [
    ...synthesisChecks(analysis, judge),
    ...layoutChecks(result, analysis, judge),
    ...timingChecks(result, analysis, judge),
    ...tileChecks(analysis),
  ];
  const others = all.filter(({ code, severity }) => severity === 'error' && !judged.has(code));
  if (others.length > 0)
    checks.push(
      judge(
        'Other errors',
        others.map(({ code }) => code),
        '',
      ),
    );
  const unused = analysis.project.foreign?.unused ?? [];
  const left = {
    ...FOR_OTHERS,
    ...(unused.length > 0 && { "The project's other keys": `${listed(unused, unused.length)} had no effect.` }),
  };
  for (const [name, detail] of Object.entries(left))
    checks.push({ name, verdict: 'unchecked', detail, isForOthers: true });
  const rank = ({ verdict, isForOthers }: Check): number =>
    isForOthers ? 3 : ['failed', 'unchecked', 'passed'].indexOf(verdict);
  return checks.sort((a, b) => rank(a) - rank(b));
}

/** A check fails on any error or warning with one of the codes. `lack` says why it could not be made. */
type Judge = (name: string, codes: Code[], passed: string, lack?: string | false) => Check;

/** A warning of this code leaves the check open, and does not fail it. */
function doubt({ diagnostics }: Analysis, wanted: Code): string | undefined {
  return diagnostics.all.find(({ code, severity }) => code === wanted && severity !== 'information')?.message;
}

function synthesisChecks({ design }: Analysis, judge: Judge): Check[] {
  if (!design?.synthesis) return [];
  const { simulated } = design.synthesis.figures;
  const lack =
    simulated.length > 0 && `The gates agree with the RTL in random cases, without a proof, for ${listed(simulated)}.`;
  return [
    judge(
      'Synthesis proof',
      ['rtl/not-equivalent'],
      'The gates are proved equal to the RTL as Yosys elaborates it.',
      lack,
    ),
  ];
}

function layoutChecks({ db, routed, estimated }: LayoutResult, analysis: Analysis, judge: Judge): Check[] {
  const { kit } = analysis.project;
  const unrouted = !routed && 'The design is not routed.';
  const hasAntennaRules = db.technology.layers.some(({ rules }) =>
    rules?.statements.some(([word]) => /^ANTENNA.*RATIO$/i.test(word)),
  );
  const unreal = estimated.length > 0 && `${listed(estimated)} have no real footprint.`;
  return [
    judge(
      'Process kit',
      [],
      `The cells and the rules are those of ${kit?.name}.`,
      kit ? unreal : 'None is chosen, so the layout cannot be taped out.',
    ),
    judge(
      'Placement',
      ['layout/placement', 'layout/tap'],
      `The cells are on their sites and apart${kit?.tap ? ', and near enough to taps' : ''}.`,
    ),
    judge(
      'Connections',
      ['layout/open', 'layout/short', 'layout/congested'],
      'The shapes join each net and supply, and no two.',
      unrouted,
    ),
    judge(
      'Metal rules',
      SHAPE_CODES,
      "Wires and vias keep the LEF's rules.",
      unrouted || doubt(analysis, 'layout/unchecked-rule'),
    ),
    judge(
      'Antennas',
      ['layout/antenna'],
      "No gate is past the LEF's ratios.",
      unrouted || (!hasAntennaRules && 'The LEF has no antenna rules.'),
    ),
  ];
}

function timingChecks({ timing, power, routed }: LayoutResult, analysis: Analysis, judge: Judge): Check[] {
  if (!timing)
    return [judge('Timing', [], '', 'There are no constraints, so there is no clock tree, and hold is not repaired.')];
  const { kit, settings } = analysis.project;
  const { periodNs, setupSlackNs, holdSlackNs, unconstrained, corners = {} } = timing.figures;
  const doubtful = routed
    ? analysis.diagnostics.all.find(({ code }) => code === 'timing/estimate')?.message
    : 'The wires are estimates.';
  const slack = (name: string, code: Code, worst: number | null, more = ''): Check =>
    judge(
      name,
      [code],
      `The worst slack is ${ns(worst ?? 0)}${more}.`,
      worst === null ? 'The constraints check no such path.' : doubtful,
    );
  const timed = Object.keys(settings.timing?.corners ?? corners);
  const missing = Object.keys(kit?.corners ?? {}).filter((name) => !timed.includes(name));
  const gaps = unconstrained > 0 && `No clock or delay holds for ${unconstrained} of the registers and ports.`;
  return [
    judge(
      'Equivalence',
      ['timing/not-equivalent'],
      'The netlist as built is proved equal to the one that the layout began with.',
    ),
    slack('Setup', 'timing/setup', setupSlackNs, periodNs === null ? '' : `, at a period of ${ns(periodNs)}`),
    // A design without registers has nothing to hold.
    ...(holdSlackNs === null && !hasRegisters(timing) ? [] : [slack('Hold', 'timing/hold', holdSlackNs)]),
    judge('Slews, loads and pulses', ['timing/limit', 'timing/pulse'], 'All are within their limits.', doubtful),
    judge(
      'Coverage',
      [],
      'Every register has a clock, and every port a delay.',
      gaps || doubt(analysis, 'timing/loop') || doubt(analysis, 'sdc/no-match'),
    ),
    ...(kit
      ? [
          judge(
            'Corners',
            [],
            `Timing is closed at ${listed(timed)}.`,
            missing.length > 0 &&
              `${listed(missing)} ${missing.length > 1 ? 'are' : 'is'} not installed, or not chosen.`,
          ),
        ]
      : []),
    ...(kit
      ? [
          judge(
            'IR drop',
            ['layout/ir-drop'],
            `About ${power?.irDropMv} mV of ${kit.volts} V, by a rough estimate.`,
            !power && 'The layout has faults.',
          ),
        ]
      : []),
  ];
}

function hasRegisters({ timers: [{ graph }] }: NonNullable<LayoutResult['timing']>): boolean {
  return [...graph.gates.values()].some(({ cell }) => cell?.storage !== undefined);
}

function tileChecks({ project: { settings, stored, foreign, locate, kit }, design }: Analysis): Check[] {
  const { tile, tileTemplates, die, floorplan } = settings.layout ?? {};
  if (tile === undefined && foreign?.tile === undefined) return [];
  const isReplaced = die !== stored?.layout?.die || floorplan !== stored?.layout?.floorplan;
  const precheck: Check = {
    name: "Tiny Tapeout's precheck",
    verdict: 'unchecked',
    detail: 'It runs when the tile is submitted.',
    isForOthers: true,
  };
  if (tile === undefined || isReplaced || (foreign?.tile ?? tile) !== tile) {
    const detail = `${basename(foreign?.path ?? 'The project')} asks for a ${foreign?.tile ?? tile} tile, and ${design?.netlist.name} is laid out otherwise.`;
    return [{ name: 'Tile', verdict: 'failed', detail, source: locate(['layout']) }, precheck];
  }
  if (foreign?.kit !== undefined && foreign.kit !== kit?.name) {
    const detail = `The project's workflow is for ${foreign.kit}, and the tile is laid out for ${kit?.name}.`;
    return [{ name: 'Tile', verdict: 'failed', detail, source: locate(['pdk']) }, precheck];
  }
  const from = tileTemplates === undefined ? "the kit's file has them" : `${basename(tileTemplates)} has them`;
  return [
    { name: 'Tile', verdict: 'passed', detail: `The outline and the pins are those of a ${tile} tile, as ${from}.` },
    precheck,
  ];
}

/** In a few words, which never claim more than was checked. */
export function verdictOn(checks: Check[]): string {
  const named = (wanted: Verdict): string[] =>
    checks.flatMap(({ name, verdict, isForOthers }) =>
      verdict === wanted && !isForOthers ? name.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase()) : [],
    );
  const [failed, open] = [named('failed'), named('unchecked')];
  if (failed.length > 0) return `fails ${listed(failed, 2)}`;
  if (open.includes('process kit')) return 'needs a process kit';
  return open.length > 0 ? `no failure; ${listed(open, 2)} unchecked` : 'passes our checks';
}

/** As Markdown, to go beside the views. */
export function writeChecks(top: string, checks: Check[]): string {
  const literal = (text: string): string => text.replace(/[\\`*_[\]<>|&~]/g, '\\$&');
  const titles: Record<Verdict, string> = { failed: 'Failed', passed: 'Checked and passed', unchecked: 'Not checked' };
  const sections = Object.entries(titles).flatMap(([wanted, title]) => {
    const rows = checks.flatMap(({ name, verdict, detail }) =>
      verdict === wanted ? `- **${name}.** ${literal(detail)}` : [],
    );
    return rows.length > 0 ? `## ${title}\n\n${rows.join('\n')}` : [];
  });
  return `${[`# Checks of ${literal(top)}`, `Sign-off: ${verdictOn(checks)}.`, ...sections].join('\n\n')}\n`;
}
