import { dirname, isAbsolute, join } from 'node:path';
import { Refusal } from '../../base/diagnostics/diagnostic';
import type { IncludeReader } from '../../frontend/verilog/preprocess';
import type { Host } from './host';

/** Finds Verilog's included files, and adds each to `inputs`. */
export function includeReader(host: Host, folders: string[], inputs: string[]): IncludeReader {
  return (name, from) => {
    const portable = name.replaceAll('\\', '/');
    const path = (isAbsolute(name) ? [name] : [dirname(from), ...folders].map((folder) => join(folder, portable))).find(
      (one) => host.exists(one),
    );
    if (path === undefined) return `The included file ${name} is neither beside this one nor in includeDirs.`;
    inputs.push(path);
    try {
      return host.text(path);
    } catch (error) {
      if (error instanceof Refusal) return error.message;
      throw error;
    }
  };
}
