import { CONSTANTS } from './built-ins';

/** What design files and parameter files both spell alike. */
export function isName(text: string): boolean {
  return /^(?![+-]?\d+$|#)[^\s.,;()[\]{}"'`\\^~@\p{C}]+$/u.test(text);
}

/** The number, string or truth value that the text spells. */
export function literal(text: string): number | string | boolean | undefined {
  if (/^[+-]?\d+$/.test(text)) return Number.isSafeInteger(Number(text)) ? Number(text) + 0 : undefined;
  if (/^"([^"\\]|\\.)*"$/.test(text)) return text.slice(1, -1).replace(/\\(["\\])/g, '$1');
  return CONSTANTS.get(text);
}

/** Why a word is neither a name nor a literal. */
export function complaintAbout(text: string): string {
  const shown = text.length > 40 ? `${text.slice(0, 40)}...` : text;
  if (/^[+-]?\d+$/.test(text)) return `${shown} is too large a number.`;
  if (/^[+-]?\d+(,\d{3})+$/.test(text)) return `${shown} has a comma; a number is written without any.`;
  if (/^[+-]?\d*[.,]\d+$/.test(text)) return `${shown} is not a whole number, and there are no others.`;
  return `${shown} is not a name, a whole number or a string in double quotes.`;
}
