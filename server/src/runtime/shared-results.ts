import { getOrMake } from '../base/collections';
import type { Host } from '../tools/job/host';
import { watchingHost } from './noting-host';

interface SharedResult {
  key: string;
  /** Each file that its maker asked about, with the version that it then had. */
  versions: Map<string, string>;
  value: unknown;
}

/** What one thread's jobs have made for each other: the hosts that it gives out have `shared`. */
export class SharedResults {
  private readonly byOwner = new Map<string, SharedResult>();

  /** A host whose result is kept until the owner makes another or is forgotten. */
  keeping(host: Host, owner: string): Host {
    return this.sharing(host, (result) => this.byOwner.set(owner, result));
  }

  /** A host that takes what is kept, and keeps nothing. */
  borrowing(host: Host): Host {
    return this.sharing(host);
  }

  forget(owner: string): void {
    this.byOwner.delete(owner);
  }

  private sharing(host: Host, keep?: (result: SharedResult) => void): Host {
    const shared = async <T>(key: string, make: (host: Host) => Promise<T>): Promise<T> => {
      const result = this.find(key, host) ?? (await record(key, host, make));
      // The host may be noting what its own job depends on.
      for (const path of result.versions.keys()) host.exists(path);
      keep?.(result);
      return result.value as T;
    };
    return { ...host, shared };
  }

  private find(wanted: string, host: Host): SharedResult | undefined {
    return [...this.byOwner.values()].find(
      ({ key, versions }) => key === wanted && [...versions].every(([path, version]) => host.version(path) === version),
    );
  }
}

async function record(key: string, host: Host, make: (host: Host) => Promise<unknown>): Promise<SharedResult> {
  const versions = new Map<string, string>();
  const watched = watchingHost(host, (path) => getOrMake(versions, path, () => host.version(path)));
  return { key, versions, value: await make(watched) };
}
