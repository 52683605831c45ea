/** A spreadsheet would run a cell that begins like this as a formula. */
const FORMULA = /^[\t\r]|^\s*[=+\-@]/;

export function csvLine(cells: (string | number | boolean | undefined)[]): string {
  const quoted = cells.map((cell = '') => {
    const text = typeof cell === 'string' && FORMULA.test(cell) ? `'${cell}` : String(cell);
    return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  });
  return `${quoted.join(',')}\r\n`;
}
