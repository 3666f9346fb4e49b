import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../../support/host';

const OSU = '/usr/share/qflow/tech/osu018';
export const OSU_SPICE = `${OSU}/osu018_stdcells.sp`;
export const EIGHT = ['NAND2X1', 'AOI22X1', 'XOR2X1', 'MUX2X1', 'HAX1', 'LATCH', 'DFFPOSX1', 'FAX1'];

/** The area of each of the library's own cells, in square microns. */
export function libraryAreas() {
  const sizes = readFileSync(`${OSU}/osu018_stdcells.lef`, 'utf8').matchAll(/^MACRO (\S+)[^]*?SIZE +(\S+) BY (\S+)/gm);
  return new Map(Array.from(sizes, ([, name, width, height]) => [name, Number(width) * Number(height)]));
}

/** Has Magic read a CIF or GDSII file, check its top cell flat, and extract it. If `isFlat`, the extraction is of a cell `flat`. */
export function magic(path: string, top: string, isFlat = false) {
  const folder = scratch();
  const script = `
    drc euclidean on
    ${path.endsWith('.gds') ? 'gds' : 'cif'} read ${path.slice(0, -4)}
    load ${top}
    ${isFlat ? 'flatten flat; load flat' : 'flatten -nolabels flat'}
    extract all
    ext2spice lvs
    ext2spice subcircuit top on
    ext2spice -o drawn.spice
    load flat
    select top cell
    drc check
    drc catchup
    foreach {why boxes} [drc listall why] { puts "FAULT $why $boxes" }
    foreach entry [drc listall count] { if {[lindex $entry 0] eq "flat"} { puts "FAULT $entry" } }
    puts CHECKED
    quit -noprompt`;
  writeFileSync(join(folder, 'run.tcl'), script);
  const args = ['-dnull', '-noconsole', '-T', `${OSU}/SCN6M_SUBM.10.tech`, 'run.tcl'];
  const { stdout, stderr } = spawnSync('magic', args, { cwd: folder, encoding: 'utf8', input: '', timeout: 60_000 });
  if (!stdout.includes('CHECKED') || /Creating new cell/.test(stdout + stderr))
    throw new Error(`Magic did not finish: ${stdout}${stderr}`);
  return { faults: stdout.match(/^FAULT .*/gm) ?? [], extracted: join(folder, 'drawn.spice') };
}

/** The library's own setup counts parallel fingers; this one adds up their widths. */
const ADDING_SETUP = `
  permute default
  property default
  foreach circuit {-circuit1 -circuit2} { foreach device {nfet pfet} {
    property "$circuit $device" parallel enable
    property "$circuit $device" parallel {l critical}
    property "$circuit $device" parallel {w add}
    property "$circuit $device" remove ad pd as ps
  } }
`;

/** Whether netgen finds the same circuit with the same sizes, and its report. */
export function netgen(extracted: string, source: string, name: string, folded = false) {
  const folder = scratch();
  // Magic lists no ports for plain labels, so the extraction is given those of the source, by their names.
  const header = new RegExp(`^\\.subckt ${name}\\b.*`, 'im');
  const ports = header.exec(readFileSync(source, 'utf8'))![0];
  writeFileSync(join(folder, 'drawn.spice'), readFileSync(extracted, 'utf8').replace(header, ports));
  writeFileSync(join(folder, 'source.spice'), readFileSync(source));
  writeFileSync(join(folder, 'setup.tcl'), folded ? ADDING_SETUP : readFileSync(`${OSU}/osu018_setup.tcl`));
  const args = ['-batch', 'lvs', `drawn.spice ${name}`, `source.spice ${name}`, 'setup.tcl', 'lvs.out'];
  const { stdout } = spawnSync('netgen-lvs', args, { cwd: folder, encoding: 'utf8', input: '', timeout: 60_000 });
  const report = stdout + readFileSync(join(folder, 'lvs.out'), 'utf8');
  return {
    matches:
      /Circuits match uniquely/.test(report) &&
      !/Property errors|mismatch|failed pin|disconnected|no matching pin/i.test(report),
    report,
  };
}
