import { readTimingLibrary } from '../../formats/liberty/read-timing';
import { joinLibraries, type TimingLibrary } from '../../formats/liberty/timing';
import { builtInTiming } from '../../frontend/library/built-in-timing';
import type { Host } from './host';
import { openText } from './open';
import type { Project } from './project';
import type { Reading } from './tool';

export interface Corner {
  name: string;
  library: TimingLibrary;
}

export function loadCorners(project: Project, host: Host, { diagnostics, inputs }: Reading): Corner[] {
  const { lib = [], timing } = project.settings;
  const read = (paths: string[]): TimingLibrary[] =>
    paths.flatMap((path) => {
      inputs.push(path);
      const file = openText(path, 'liberty', host, diagnostics);
      return file ? readTimingLibrary(file, diagnostics) : [];
    });
  const [builtIn, plain] = [builtInTiming(), read(lib)];
  const corner = (name: string, own: TimingLibrary[]): Corner => {
    const library = joinLibraries([...plain, ...own]);
    const names = plain.length + own.length > 0 ? library.names : builtIn.names;
    return { name, library: { ...library, names, find: (cell) => library.find(cell) ?? builtIn.find(cell) } };
  };
  const corners = Object.entries(timing?.corners ?? {}).map(([name, written]) => {
    const paths = written.map((path, k) => project.pathOf(['timing', 'corners', name, k], path));
    const own = paths.filter((path) => !lib.includes(path));
    return { ...corner(name, read(own)), isPlain: own.length === 0 };
  });
  const first = corners.find(({ isPlain }) => isPlain) ?? corner('default', []);
  return [first, ...corners.filter((one) => one !== first)];
}
