import { createRequire } from 'node:module';
import { setFlagsFromString } from 'node:v8';
import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { version } from '../../../package.json';
import { endingOf, formatsOf, overlay, type ToolName } from '../base/target';
import { analyse } from '../flow/analyse';
import { type CheckReport, checkReport, extractReport } from '../flow/report';
import { checkSummary, extractSummary } from '../flow/summaries';
import { check } from '../language/inspect';
import { diskHost } from '../runtime/disk-host';
import { reasonFor } from '../runtime/files';
import { outputsOf, store } from '../runtime/outputs';
import { loadTool } from '../runtime/tools';
import { portable } from '../tools/job/paths';
import type { Request } from '../tools/job/project';
import { Stopwatch } from '../tools/job/stopwatch';
import { askOnTerminal } from './ask';
import { number, repeated, type ToolCommand } from './command';
import { command as allocate } from './commands/allocate';
import { command as cell } from './commands/cell';
import { command as compact } from './commands/compact';
import { command as generate } from './commands/generate';
import { command as layout } from './commands/layout';
import { command as map } from './commands/map';
import { command as render } from './commands/render';
import { type NetlistFlags, netlistOverrides, withNetlistOptions } from './options';
import { uninterrupted } from './signals';
import { printable, printDiagnostics, terminalProgress } from './terminal';

// A run is over in seconds, and would spend a tenth of them collecting while the young heap doubles its way up.
setFlagsFromString('--semi-space-growth-factor=16');
// Left to itself, the old heap may grow to four times what is live, which is gigabytes at a million cells.
setFlagsFromString('--heap-growing-percent=100');

/** These only parse a short text there, and optimising the grammar behind their backs would slow them by a third. */
const BRIEF_IN_WEB_ASSEMBLY: ToolName[] = ['generate', 'map', 'allocate'];

const host = diskHost({ assets: __dirname });
const progress = terminalProgress();

interface CommonFlags {
  seed?: number;
  json?: boolean;
  output?: string[];
}

function withCommonOptions(command: Command): Command {
  return command
    .option('--seed <number>', 'the seed of all random choices (1)', number(0, 2 ** 31 - 1, true))
    .option('--json', 'print the report as JSON');
}

function requestOf(files: string | string[], own: Request['overrides'], { seed }: CommonFlags): Request {
  return { files: [...new Set([files].flat().map(portable))], overrides: overlay({}, { ...own, seed }) };
}

function finish(report: CheckReport, flags: CommonFlags, summary: () => string[]): void {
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

withNetlistOptions(withCommonOptions(program.command('check')))
  .description('report the faults in any file that the editor understands')
  .argument('<files...>')
  .action(async (files: string[], flags: NetlistFlags & CommonFlags) => {
    const { analysis, diagnostics } = await check(requestOf(files, netlistOverrides(flags), flags), { host, progress });
    const report = { seconds: {}, ...(analysis && checkReport(analysis)), diagnostics: diagnostics.sorted() };
    finish(report, flags, () => checkSummary(report));
  });

withNetlistOptions(withCommonOptions(program.command('extract')))
  .description('find the datapaths of a netlist, with their slices and stages')
  .argument('<netlists...>')
  .action(async (files: string[], flags: NetlistFlags & CommonFlags) => {
    const analysis = await analyse(requestOf(files, netlistOverrides(flags), flags), host, progress);
    const report = flags.json ? extractReport(analysis) : checkReport(analysis);
    finish(report, flags, () => extractSummary(report, analysis.design?.regularity.groups ?? []));
  });

function addTool<Own>(name: ToolName, { description, argument, options, overrides }: ToolCommand<Own>): void {
  const endings = Object.keys(formatsOf(name));
  const outputPath = (path: string): string => {
    if (endingOf(path, endings)) return portable(path);
    throw new InvalidArgumentError(`It must end in one of ${endings.join(' ')}.`);
  };
  const command = program
    .command(name)
    .description(description)
    .argument(argument)
    .option('-o, --output <file>', `a file to write (${endings.join(' ')}); may repeat`, repeated(outputPath));
  options(withCommonOptions(command)).action(async (files: string | string[], flags: Own & CommonFlags) => {
    if (BRIEF_IN_WEB_ASSEMBLY.includes(name)) setFlagsFromString('--no-wasm-tier-up --no-wasm-dynamic-tiering');
    const outcome = await (
      await loadTool(name)
    ).run(requestOf(files, overrides(flags), flags), { host, progress, ask: askOnTerminal });
    const { report, product, diagnostics } = outcome;
    const stopwatch = new Stopwatch(host);
    const outputs = outputsOf(flags.output ?? (product?.defaultOutput ? [product.defaultOutput] : []), outcome);
    const written = await uninterrupted(() => store(outputs, diagnostics));
    stopwatch.lap('write');
    const seconds = { ...(report as Partial<CheckReport> | undefined)?.seconds, ...stopwatch.seconds };
    finish({ ...report, seconds, diagnostics: diagnostics.sorted() }, flags, () => [
      ...(product?.summary ?? []),
      ...written.map((path) => `wrote ${path}`),
    ]);
  });
}

addTool('layout', layout);
addTool('generate', generate);
addTool('compact', compact);
addTool('cell', cell);
addTool('map', map);
addTool('allocate', allocate);
addTool('render', render);

program
  .command('lsp')
  .description('run the language server, for any editor')
  .requiredOption('--stdio', 'talk over standard input and output')
  .option('--clientProcessId <pid>', 'end when this process does')
  // The server is a bundle of its own, so that the other commands do not pay for loading it.
  .action(() => void createRequire(__filename)('./server.js'));

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may close the pipe early.
  if (error.code === 'EPIPE') return;
  process.stderr.write(`slicewright: error: The report cannot be written: ${reasonFor(error)}. [file/unwritable]\n`);
  process.exitCode = 1;
});
process.stderr.on('error', () => undefined);

program.parseAsync().catch((error: unknown) => {
  progress.clear();
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    process.stderr.write(`slicewright: error: ${(error as Error).stack} [internal/failure]\n`);
    process.exitCode = 1;
  }
});
