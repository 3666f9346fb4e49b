import { didYouMean, listed } from '../../base/wording';
import { BUILT_IN_RULES, DEFAULT_RULES } from '../../formats/rules/built-in';
import { readRules } from '../../formats/rules/read';
import type { Rules } from '../../formats/rules/rules';
import type { Host } from './host';
import { openText } from './open';
import type { Project } from './project';
import type { Reading } from './tool';

/**
 * The built-in rule set or the rule file that the setting at `setting` names, such as `['cell', 'rules']`.
 * A file joins the reading's inputs. If there are no rules, its diagnostics say why.
 */
export function loadRules(
  nameOrPath: string | undefined,
  setting: string[],
  project: Project,
  host: Host,
  { diagnostics, inputs }: Reading,
): Rules | undefined {
  const written = nameOrPath ?? DEFAULT_RULES;
  if (BUILT_IN_RULES.has(written)) return BUILT_IN_RULES.get(written);
  const path = project.pathOf(setting, written);
  const range = project.locate(setting);
  inputs.push(path);
  if (!host.exists(path)) {
    const names = [...BUILT_IN_RULES.keys()];
    const message = `${written} is neither a file nor a built-in rule set; those are ${listed(names)}.`;
    diagnostics.add('rules/unknown', range, message + didYouMean(written, names));
    return undefined;
  }
  const file = openText(path, 'rules', host, diagnostics, range);
  return file && readRules(file, diagnostics);
}
