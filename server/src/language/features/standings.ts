import type { SourceRange } from '../../base/source';
import type { Lens, Standing } from '../../tools/job/annotations';
import { type Figure, figureText } from '../../view/scene';
import type { Standings } from '../watches';

/** The lenses that tell what the last layout made of each module, and how the last save changed that. */
export function standingLenses(told: Standings, modules: { name: string; range: SourceRange }[]): Lens[] {
  const { now, before, state, target, file: design } = told;
  return modules.flatMap(({ name, range }): Lens[] => {
    const [own, earlier] = [now, before].map((all) => all.find(({ module }) => module === name));
    if (!own) return [];
    const lens = (title: string, action?: Lens['action']): Lens => ({ range, title, target, design, action });
    if (state === 'failed') return own.verdict ? [lens('Sign-off: not laid out since the last save')] : [];
    const figures = own.figures.map((figure) => withChange(figure, earlier)).join(', ');
    if (state === 'old') return [lens(`Before the edit: ${own.figures.map((one) => withChange(one)).join(', ')}`)];
    if (!own.verdict) return [lens(figures)];
    const was = earlier?.verdict && earlier.verdict !== own.verdict ? ` (was: ${earlier.verdict.split(';')[0]})` : '';
    const next = own.hasViews ? lens('Export views…', 'export views') : lens('Set up…', 'set up');
    return [lens(figures), lens(`Sign-off: ${own.verdict}${was}`), next];
  });
}

function withChange(figure: Figure, earlier?: Standing): string {
  const { value = figure.value } = earlier?.figures.find(({ unit }) => unit === figure.unit) ?? {};
  const change = Number((figure.value - value).toFixed(2));
  const signed = `${change > 0 ? '+' : '−'}${figureText({ name: '', value: Math.abs(change), unit: '' })}`;
  return [figureText(figure).replace('-', '−'), figure.name, change ? `(${signed})` : ''].filter(Boolean).join(' ');
}
