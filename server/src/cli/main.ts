import { createRequire } from 'node:module';
import { setFlagsFromString } from 'node:v8';
import { Command, CommanderError } from 'commander';
import { version } from '../../../package.json';
import { analyse } from '../jobs/analyse';
import { check } from '../jobs/check';
import { diskHost } from '../jobs/host';
import { layOut } from '../jobs/layout';
import { writeOutputs } from '../jobs/outputs';
import { type CheckReport, checkReport, extractReport, layoutFigures } from '../jobs/report';
import { type Flags, overridesOf, withLayoutOptions, withNetlistOptions } from './options';
import { checkSummary, extractSummary, layoutSummary } from './summaries';
import { printable, printDiagnostics, terminalProgress } from './terminal';

// A run is over in seconds, and would spend a tenth of them collecting while the young heap doubles its way up.
setFlagsFromString('--semi-space-growth-factor=16');

const host = diskHost({ assets: __dirname });
const progress = terminalProgress();

function finish(report: CheckReport, flags: Flags, summary: () => string[]): void {
  progress.clear();
  printDiagnostics(report.diagnostics);
  process.stdout.write(
    flags.json
      ? `${JSON.stringify(report)}\n`
      : printable(
          summary()
            .map((line) => `${line}\n`)
            .join(''),
        ),
  );
  process.exitCode = report.diagnostics.some(({ severity }) => severity === 'error') ? 1 : 0;
}

const program = new Command('slicewright')
  .description('Finds the bit slices of a gate-level netlist and lays the datapath out.')
  .version(version)
  .showHelpAfterError('(--help lists the options)')
  .exitOverride();

withNetlistOptions(program.command('check'))
  .description('report the faults in Verilog, LEF, Liberty or settings files')
  .argument('<files...>')
  .action(async (files: string[], flags: Flags) => {
    const report = await check({ files, overrides: overridesOf(flags) }, host, progress);
    finish(report, flags, () => checkSummary(report));
  });

withNetlistOptions(program.command('extract'))
  .description('find the datapaths of a netlist, with their slices and stages')
  .argument('<netlists...>')
  .action(async (files: string[], flags: Flags) => {
    const analysis = await analyse({ files, overrides: overridesOf(flags) }, host, progress);
    const report = flags.json ? extractReport(analysis) : checkReport(analysis);
    finish(report, flags, () => extractSummary(report, analysis.design?.regularity.groups ?? []));
  });

withLayoutOptions(withNetlistOptions(program.command('layout')))
  .description('place and route a netlist')
  .argument('<netlists...>')
  .action(async (files: string[], flags: Flags) => {
    const analysis = await analyse({ files, overrides: overridesOf(flags) }, host, progress);
    const result = layOut(analysis, progress);
    const written = result ? writeOutputs(flags.output ?? [], result, analysis, host) : [];
    const report = { ...(result && layoutFigures(result)), ...checkReport(analysis) };
    finish(report, flags, () => layoutSummary(report, written));
  });

program
  .command('lsp')
  .description('run the language server, for any editor')
  .requiredOption('--stdio', 'talk over standard input and output')
  .option('--clientProcessId <pid>', 'end when this process does')
  // The server is a bundle of its own, so that the other commands do not pay for loading it.
  .action(() => void createRequire(__filename)('./server.js'));

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

program.parseAsync().catch((error: unknown) => {
  progress.clear();
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    process.stderr.write(`slicewright: error: ${(error as Error).stack} [internal/failure]\n`);
    process.exitCode = 1;
  }
});
