import { getOrMake } from '../base/collections';
import type { Host } from '../tools/job/host';
import { diskHost, type DiskOptions } from './disk-host';

export interface NotingHost {
  host: Host;
  /** Each path that the host was asked about, with its version on disk just before. */
  inputs: Map<string, string>;
  note(path: string): void;
}

/** A result also depends on the files that were looked for in vain, such as settings or an include that may yet appear. */
export function notingHost(options: DiskOptions): NotingHost {
  const [host, disk] = [diskHost(options), diskHost({ ...options, overlays: {} })];
  const inputs = new Map<string, string>();
  const note = (path: string): void => void getOrMake(inputs, path, () => disk.version(path));
  return { host: watchingHost(host, note), inputs, note };
}

/** Tells of each path just before the host is asked about it. */
export function watchingHost(host: Host, note: (path: string) => unknown): Host {
  const noting =
    <T>(use: (path: string) => T) =>
    (path: string): T => {
      note(path);
      return use(path);
    };
  const { exists, text, bytes, list, version } = host;
  return {
    ...host,
    exists: noting(exists),
    text: noting(text),
    bytes: noting(bytes),
    list: noting(list),
    version: noting(version),
  };
}
