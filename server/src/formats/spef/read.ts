import { getOrMake } from '../../base/collections';
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import { type SourceFile, type SourceRange, wholeFile } from '../../base/source';
import { listed, plural } from '../../base/wording';
import type { Database } from '../../db/database';
import { signalNets } from '../../db/queries';
import { unitOf } from '../liberty/tables';
import { idOf, isPort, pinTerminal, portTerminal, type Terminal } from '../sdc/constraints';
import { RcNetwork } from './network';

const TOKEN = /\/\/.*|\/\*[^]*?\*\/|("[^"]*"|(?:[^\s\\]|\\.)+)/g;
const KEYWORD = /^\*[A-Z]/i;

class SpefMistake extends Error {}

/** Reads the detailed nets of a SPEF file, by net. Coupling counts in full, as capacitance to ground. */
export function readSpef(file: SourceFile, db: Database, diagnostics: Diagnostics): Map<number, RcNetwork> {
  const reader = new SpefReader(file, db, diagnostics);
  try {
    reader.read();
  } catch (error) {
    if (!(error instanceof SpefMistake)) throw error;
    diagnostics.add('spef/syntax', reader.range(), error.message);
    return reader.networks;
  }
  const isWired = (net: number): boolean =>
    db.pinsOn(net).length > 0 && db.pinsOn(net).length + db.portsOn(net).length > 1;
  const missing = signalNets(db).flatMap(({ id, name }) => (reader.networks.has(id) || !isWired(id) ? [] : name));
  const message = `The file lacks ${plural(missing.length, 'net')}, timed here without wires: ${listed(missing)}.`;
  if (missing.length > 0) diagnostics.add('spef/mismatch', wholeFile(file.path), message);
  return reader.networks;
}

class SpefReader {
  readonly networks = new Map<number, RcNetwork>();
  private readonly tokens = new RegExp(TOKEN);
  private readonly nameMap = new Map<string, string>();
  private readonly terminals = new Map<string, Terminal>();
  private readonly units = new Map<string, number>();
  private delimiter = ':';
  private opening = '[';
  /** The next token, which is empty at the end, and where the last one taken is. */
  private next = '';
  private nextStart = 0;
  private last = { start: 0, end: 0 };

  constructor(
    private readonly file: SourceFile,
    private readonly db: Database,
    private readonly diagnostics: Diagnostics,
  ) {
    for (const { id, name } of db.ports) this.terminals.set(this.plain(name), portTerminal(id));
    for (const { id, name, instance } of db.pins)
      this.terminals.set(this.plain(`${db.instances.get(instance).name}:${name}`), pinTerminal(id));
    this.take();
  }

  range(): SourceRange {
    return this.file.range(this.last.start, this.last.end);
  }

  read(): void {
    if (this.take().toUpperCase() !== '*SPEF') throw new SpefMistake('SPEF starts with *SPEF, and this file does not.');
    while (this.next) {
      const keyword = this.take().toUpperCase();
      if (keyword === '*D_NET') this.net();
      else if (keyword === '*DELIMITER') this.delimiter = this.take();
      else if (keyword === '*BUS_DELIMITER') this.opening = this.take().charAt(0);
      else if (keyword === '*C_UNIT') this.unit(keyword, 'f', 1e-12);
      else if (keyword === '*R_UNIT') this.unit(keyword, 'ohm', 1e3);
      else if (keyword === '*NAME_MAP') while (/^\*\d+$/.test(this.next)) this.nameMap.set(this.take(), this.take());
      else if (/^\*(R_NET|[RD]_PNET|P?DEFINE)$/.test(keyword))
        throw new SpefMistake(`${keyword} is not supported: the file must be flat, with every net a *D_NET.`);
      else if (/^\*(CONN|CAP|RES|END)$/.test(keyword)) throw new SpefMistake(`${keyword} stands outside a *D_NET.`);
    }
  }

  private net(): void {
    const { db } = this;
    const name = this.name();
    const start = this.range();
    const total = this.figure('*C_UNIT');
    const network = new RcNetwork();
    const nodes = new Map<string, number>();
    const node = (text: string): number => getOrMake(nodes, text, () => network.addNode(this.terminals.get(text)));
    const isOwn = (text: string): boolean => nodes.has(text) || text.startsWith(`${name}:`);
    const hasEntry = (): boolean => this.next !== '' && !KEYWORD.test(this.next);
    for (let keyword; (keyword = this.take().toUpperCase()) !== '*END';) {
      if (!keyword || keyword === '*D_NET') throw new SpefMistake(`Net ${name} has no *END; the file may be cut off.`);
      if (keyword === '*P' || keyword === '*I') {
        const pin = this.name();
        if (this.terminals.has(pin)) node(pin);
        else this.diagnostics.add('spef/mismatch', this.range(), `${pin} is not a pin or port of ${db.name}.`);
      }
      while (keyword === '*CAP' && hasEntry()) {
        this.entryNumber();
        const first = this.name();
        const second = /^[-+.\d]/.test(this.next) ? first : this.name();
        const at = node(isOwn(first) || !isOwn(second) ? first : second);
        network.capacitances[at] += this.figure('*C_UNIT');
      }
      while (keyword === '*RES' && hasEntry()) {
        this.entryNumber();
        network.addWire(node(this.name()), node(this.name()), this.figure('*R_UNIT'));
      }
    }
    // Tools name one net differently, so it is known by its pins.
    const nets = new Set(
      Array.from(network.terminals.keys(), (one) => (isPort(one) ? db.ports : db.pins).get(idOf(one)).net),
    );
    if (nets.size > 1)
      this.diagnostics.add('spef/mismatch', start, `The pins of ${name} are not on one net in ${db.name}.`);
    if (nets.size !== 1) return;
    if (network.capacitance === 0) network.capacitances[0] = total;
    this.networks.set([...nets][0], network);
  }

  private unit(keyword: string, symbol: string, base: number): void {
    const text = `${this.take()} ${this.take()}`;
    const unit = unitOf(text, symbol, base);
    if (!unit) throw new SpefMistake(`'${text}' is not a unit for ${keyword}.`);
    this.units.set(keyword, unit);
  }

  private entryNumber(): void {
    const word = this.take();
    if (!/^\d+$/.test(word)) throw new SpefMistake(`Expected the number of an entry, found '${word}'.`);
  }

  /** Of a least, a typical and a greatest value, the typical one. */
  private figure(keyword: string): number {
    const word = this.take();
    const parts = word.split(':');
    const [value, unit] = [Number(parts[parts.length >> 1] || NaN), this.units.get(keyword)];
    if (!unit) throw new SpefMistake(`The file gives no ${keyword} before its nets.`);
    if (Number.isFinite(value) && value >= 0) return value * unit;
    throw new SpefMistake(
      word ? `Expected a value of zero or more, found '${word}'.` : 'The file ends too soon; it may be cut off.',
    );
  }

  private name(): string {
    const mapped = this.take().replace(/\*\d+/g, (index) => {
      const name = this.nameMap.get(index);
      if (name === undefined) throw new SpefMistake(`${index} is not in the *NAME_MAP.`);
      return name;
    });
    const at = this.delimiter === ':' ? -1 : mapped.lastIndexOf(this.delimiter);
    const name = at < 0 ? mapped : `${mapped.slice(0, at)}:${mapped.slice(at + 1)}`;
    return this.plain(this.opening === '[' ? name : name.replace(/[<({](\d+)[>)}]/g, '[$1]'));
  }

  private plain(name: string): string {
    return name.replaceAll('\\', '').replace(/[.|]/g, '/');
  }

  private take(): string {
    const taken = this.next;
    this.last = { start: this.nextStart, end: this.nextStart + taken.length };
    let found;
    if (taken || this.tokens.lastIndex === this.nextStart)
      do found = this.tokens.exec(this.file.text);
      while (found && !found[1]);
    [this.next, this.nextStart] = found ? [found[1], found.index] : ['', this.file.text.length];
    return taken;
  }
}
