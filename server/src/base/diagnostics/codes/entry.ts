export type Severity = 'error' | 'warning' | 'information' | 'hint';

export interface Entry {
  severity: Severity;
  explanation: string;
  example: string;
}

export function entry(severity: Severity, explanation: string, example: string): Entry {
  return { severity, explanation, example };
}
