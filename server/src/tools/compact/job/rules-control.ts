import { basename, dirname } from 'node:path';
import { BUILT_IN_RULES, DEFAULT_RULES } from '../../../formats/rules/built-in';
import type { Control } from '../../../view/scene';
import { pathFrom } from '../../job/paths';
import type { Project } from '../../job/project';

/** The built-in rule sets, after the project's own file and the one in use. A file goes by its name, which no set has. */
export function rulesControl(project: Project): Control {
  const { settings, stored, settingsPath = '' } = project;
  const located = (written: string, pathOf: (path: string) => string): string =>
    BUILT_IN_RULES.has(written) ? written : pathOf(written);
  const own = located(stored?.compact?.rules ?? DEFAULT_RULES, (path) => pathFrom(dirname(settingsPath), path));
  const chosen = located(settings.compact?.rules ?? DEFAULT_RULES, (path) =>
    project.pathOf(['compact', 'rules'], path),
  );
  const files = [own, chosen].filter((rules) => !BUILT_IN_RULES.has(rules));
  return {
    name: 'Rules',
    chosen: basename(chosen),
    options: Array.from(new Set([...files, ...BUILT_IN_RULES.keys()]), (rules) => ({
      label: basename(rules),
      overrides: { compact: { rules } },
    })),
  };
}
