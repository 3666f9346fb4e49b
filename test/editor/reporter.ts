import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { reporters } from 'mocha';

/** Mocha's usual report, and a list of the files that had a failure. One outside any suite is listed as null. */
export = class extends reporters.Spec {
  constructor(runner, options) {
    super(runner, options);
    const files = new Set();
    runner.on('fail', (test) => files.add(test.parent?.file ?? null));
    runner.once('end', () => {
      const { failed } = options.reporterOption;
      mkdirSync(dirname(failed), { recursive: true });
      writeFileSync(failed, JSON.stringify([...files]));
    });
  }
};
