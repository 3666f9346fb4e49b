import { createRequire } from 'node:module';
import { setFlagsFromString } from 'node:v8';
import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { version } from '../../../package.json';
import { check, extract, type Result, run } from '../api/jobs';
import type { Diagnostic } from '../base/diagnostics/diagnostic';
import { endingOf, formatsOf, type JobName } from '../base/target';
import { reasonFor } from '../runtime/files';
import { askOnTerminal } from './ask';
import { number, repeated, type ToolCommand } from './command';
import { command as allocate } from './commands/allocate';
import { command as cell } from './commands/cell';
import { command as compact } from './commands/compact';
import { command as generate } from './commands/generate';
import { command as layout } from './commands/layout';
import { command as library } from './commands/library';
import { command as map } from './commands/map';
import { command as render } from './commands/render';
import { command as synth } from './commands/synth';
import { command as timing } from './commands/timing';
import { type NetlistFlags, netlistOverrides, withNetlistOptions } from './options';
import { printable, printDiagnostics, terminalProgress } from './terminal';

// A run is over in seconds, and would spend a tenth of them collecting while the young heap doubles its way up.
setFlagsFromString('--semi-space-growth-factor=16');
// Left to itself, the old heap may grow to four times what is live, which is gigabytes at a million cells.
setFlagsFromString('--heap-growing-percent=60');

/** These only parse a short text there, and optimising the grammar behind their backs would slow them by a third. */
const BRIEF_IN_WEB_ASSEMBLY: JobName[] = ['generate', 'map', 'allocate'];

const progress = terminalProgress();

interface CommonFlags {
  seed?: number;
  json?: boolean;
  output?: string[];
  views?: string;
  fileList?: string[];
}

function withCommonOptions(command: Command): Command {
  return command
    .option('--seed <number>', 'the seed of all random choices (1)', number(0, 2 ** 31 - 1, true))
    .option('--json', 'print the report as JSON');
}

/** A file list stands for the files that it names. */
function sourcesOf(files: string | string[], { fileList = [] }: CommonFlags): string[] {
  const all = [files, fileList].flat();
  return all.length > 0
    ? all
    : program.error('error: missing required argument: name a file, or a list of them with -f');
}

/** `report` is asked for only if it is to be printed. */
function finish(diagnostics: Diagnostic[], flags: CommonFlags, result: Result<object>): void {
  progress.clear();
  printDiagnostics(diagnostics);
  const text = (): string => printable(result.summary.map((line) => `${line}\n`).join(''));
  process.stdout.write(flags.json ? `${JSON.stringify(result.report)}\n` : text());
  process.exitCode = diagnostics.some(({ severity }) => severity === 'error') ? 1 : 0;
}

const program = new Command('slicewright')
  .description('Lays out RTL or a netlist, and keeps its bit slices.')
  .version(version)
  .showHelpAfterError('(--help lists the options)')
  .exitOverride();

withNetlistOptions(withCommonOptions(program.command('check')))
  .description('report the faults in any file that the editor understands')
  .argument('[files...]')
  .action(async (files: string[], flags: NetlistFlags & CommonFlags) => {
    const result = await check(sourcesOf(files, flags), { ...netlistOverrides(flags), seed: flags.seed }, { progress });
    finish(result.report.diagnostics, flags, result);
  });

withNetlistOptions(withCommonOptions(program.command('extract')))
  .description('find the datapaths of RTL or a netlist, with their slices and stages')
  .argument('[sources...]')
  .action(async (files: string[], flags: NetlistFlags & CommonFlags) => {
    const result = await extract(
      sourcesOf(files, flags),
      { ...netlistOverrides(flags), seed: flags.seed },
      { progress },
    );
    finish(result.diagnostics, flags, result);
  });

function addTool<Own>(name: JobName, { description, argument, options, overrides }: ToolCommand<Own>): void {
  const endings = Object.keys(formatsOf(name));
  const outputPath = (path: string): string => {
    if (endingOf(path, endings)) return path;
    throw new InvalidArgumentError(`It must end in one of ${endings.join(' ')}.`);
  };
  const command = program
    .command(name)
    .description(description)
    .argument(argument)
    .option('-o, --output <file>', `a file to write (${endings.join(' ')}); may repeat`, repeated(outputPath));
  options(withCommonOptions(command)).action(async (files: string | string[], flags: Own & CommonFlags) => {
    if (BRIEF_IN_WEB_ASSEMBLY.includes(name)) setFlagsFromString('--no-wasm-tier-up --no-wasm-dynamic-tiering');
    const settings = { ...overrides(flags), seed: flags.seed };
    const { report, summary, written } = await run(name, sourcesOf(files, flags), settings, {
      outputs: flags.output,
      views: flags.views,
      progress,
      ask: askOnTerminal,
    });
    finish(report.diagnostics, flags, { report, summary: [...summary, ...written.map((path) => `wrote ${path}`)] });
  });
}

addTool('layout', layout);
addTool('synth', synth);
addTool('timing', timing);
addTool('generate', generate);
addTool('compact', compact);
addTool('cell', cell);
addTool('library', library);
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
