import { diskHost } from '../runtime/disk-host';
import type { Access, Job } from '../runtime/messages';
import type { Outcome } from '../tools/job/tool';

type Run = Extract<Job, { kind: 'run' }>;

/** The layout that this thread last made for a panel, so that exporting it need not make it again. */
export class LastShown {
  private kept?: { job: Run; outcome: Outcome; versions: Map<string, string> };

  /** `versions` are those on disk of all that the run asked about. */
  keep(job: Run, outcome: Outcome, versions: Map<string, string>): void {
    this.kept = job.target.tool === 'layout' && outcome.product ? { job, outcome, versions } : undefined;
  }

  /** Frees it once a text that it was made from has been edited. */
  dropIfEdited({ overlays }: Access): void {
    const { job, versions } = this.kept ?? {};
    const read = Object.entries(job?.access.overlays ?? {}).filter(([path]) => versions?.has(path));
    if (read.some(([path, text]) => (overlays[path] ?? text) !== text)) this.kept = undefined;
  }

  /** Only once, since writing adds to its diagnostics. Any other run frees it. */
  take({ file, target, access, purpose }: Run): Outcome | undefined {
    const { job, outcome } = (this.holdsFor(access) && this.kept) || {};
    this.kept = undefined;
    const isSame =
      JSON.stringify([job?.file, job?.target, job?.access.basis]) === JSON.stringify([file, target, access.basis]);
    return typeof purpose === 'object' && isSame ? outcome : undefined;
  }

  private holdsFor({ overlays, confinement }: Access): boolean {
    if (!this.kept) return false;
    const { job, versions } = this.kept;
    const disk = diskHost({ assets: '', confinement });
    const isSame = ([path, version]: [string, string]): boolean =>
      path in job.access.overlays
        ? overlays[path] === job.access.overlays[path]
        : !(path in overlays) && disk.version(path) === version;
    return [...versions].every(isSame);
  }
}
