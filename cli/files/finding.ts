export interface Place {
  file: string;
  line: number;
  column: number;
}

export interface Finding extends Place {
  field?: string;
  message: string;
  /** Worth knowing, but not a reason to fail. */
  isWarning?: boolean;
}

function formatFinding({ file, line, column, field, message, isWarning }: Finding): string {
  return [`${file}:${line}:${column}`, isWarning && 'warning', field, message].filter(Boolean).join(': ');
}

/** Prints the warnings, and throws the rest as one error. */
export function raiseFindings(findings: Finding[]): void {
  const sorted = findings.toSorted((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
  for (const warning of sorted.filter(({ isWarning }) => isWarning)) console.error(formatFinding(warning));
  const errors = sorted.filter(({ isWarning }) => !isWarning);
  if (errors.length > 0) throw new Error([...new Set(errors.map(formatFinding))].join('\n'));
}
