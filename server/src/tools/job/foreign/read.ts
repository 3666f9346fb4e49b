import { resolve } from 'node:path';
import { attempt, Diagnostics } from '../../../base/diagnostics/diagnostic';
import { wholeFile } from '../../../base/source';
import { readYaml } from '../../../formats/project/keyed-file';
import type { Settings } from '../../../formats/settings/settings';
import { findKit, type InstalledKit } from '../find-kit';
import type { Host } from '../host';
import type { Project } from '../project';
import { Draft } from './draft';
import { flowAt } from './find';
import { Configuration } from './librelane';
import { takeTinyTapeout } from './tiny-tapeout';

const WAYS_TO_A_DIE = ['die', 'floorplan', 'tile'] as const;

/** The settings that another flow's project stands for, to go below those of `own`. */
export function readForeign(written: string, own: Project, host: Host, diagnostics: Diagnostics): Draft {
  const path = resolve(written);
  const flow = flowAt(path, host)!;
  const draft = new Draft({ flow, path, subcircuits: [], unused: [] });
  const above = own.settings;
  const kitFor = (name: string): InstalledKit | undefined => {
    const wanted = above.pdk ?? name;
    const place = above.pdk === undefined ? resolve(path, '..', name) : own.pathOf(['pdk'], wanted);
    return findKit(wanted, place, host, wholeFile(path), new Diagnostics());
  };
  const reader = { host, diagnostics, above, kitFor };
  const text = attempt(diagnostics, wholeFile(path), () => host.text(path));
  // Each flow's own reader takes that version of YAML.
  const file = text && readYaml(text, flow === 'Tiny Tapeout' ? '1.1' : '1.2', diagnostics);
  if (!file) return draft;
  if (flow === 'Tiny Tapeout') takeTinyTapeout(file, draft, reader);
  else {
    const configuration = new Configuration(file, draft, reader);
    configuration.takeDesign();
    configuration.takeTiming();
    configuration.takeRest();
  }
  giveWay(draft.settings, own.stored ?? {});
  return draft;
}

/** A die in slicewright.json takes the place of the project's, however either is given. */
function giveWay({ layout }: Settings, stored: Settings): void {
  if (layout && WAYS_TO_A_DIE.some((way) => stored.layout?.[way] !== undefined))
    for (const way of WAYS_TO_A_DIE) delete layout[way];
}
