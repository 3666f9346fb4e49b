import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { didYouMean } from '../../../base/wording';
import type { Supply } from '../../../db/technology';
import type { CellSettings } from '../../../formats/settings/cell';
import { type Circuit, netNamed, type Transistor } from '../../../formats/spice/circuit';
import type { Project, Request } from '../../job/project';
import { suppliesOf } from '../engine/survey';

type Stored = NonNullable<CellSettings['subckts']>[string];
export type Hint = keyof Stored;

/** The settings that name one circuit's nets and transistors. */
export class Hints {
  /** False once any has been refused. */
  areSound = true;
  private readonly key?: string;
  private readonly own?: Stored;

  constructor(
    readonly circuit: Circuit,
    private readonly project: Project,
    private readonly request: Request,
    private readonly diagnostics: Diagnostics,
  ) {
    const stored = Object.entries(project.settings.cell?.subckts ?? {});
    [this.key, this.own] = stored.find(([name]) => name.toLowerCase() === circuit.name.toLowerCase()) ?? [];
  }

  /** What is given for this run comes first, then what is stored for this subcircuit, then what is stored for all. */
  value<H extends Hint>(hint: H): CellSettings[H] {
    return (this.isOwn(hint) ? this.own : this.project.settings.cell)?.[hint] as CellSettings[H];
  }

  refuse(hint: Hint, message: string): void {
    const range = this.project.locate(['cell', ...(this.isOwn(hint) ? ['subckts', this.key!] : []), hint]);
    this.diagnostics.add('settings/invalid', range, message);
    this.areSound = false;
  }

  net(hint: Hint, name: string | undefined): number | undefined {
    if (name === undefined) return undefined;
    const net = netNamed(this.circuit, name);
    if (net < 0) this.lacks(hint, 'net', name, this.circuit.nets);
    return net < 0 ? undefined : net;
  }

  supplies(): Record<Supply, number> {
    const [power, ground] = (['power', 'ground'] as const).map((hint) => this.net(hint, this.value(hint)));
    const supplies = suppliesOf(this.circuit, { power, ground });
    if (supplies.power === supplies.ground)
      this.refuse('power', `${this.circuit.nets[supplies.power]} cannot be both power and ground.`);
    return supplies;
  }

  transistor(hint: Hint, name: string): Transistor | undefined {
    const { transistors } = this.circuit;
    const found = transistors.find((one) => one.name.toLowerCase() === name.toLowerCase());
    const names = transistors.map((one) => one.name);
    if (!found) this.lacks(hint, 'transistor', name, names);
    return found;
  }

  private isGiven(hint: Hint): boolean {
    return this.request.overrides.cell?.[hint] !== undefined;
  }

  private isOwn(hint: Hint): boolean {
    return !this.isGiven(hint) && this.own?.[hint] !== undefined;
  }

  /** A list that is stored for all subcircuits may name what only some of them have. */
  private lacks(hint: Hint, what: string, name: string, names: string[]): void {
    if (this.isOwn(hint) || this.isGiven(hint))
      this.refuse(hint, `${this.circuit.name} has no ${what} ${name}.${didYouMean(name, names)}`);
  }
}
