import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** What reaches dist/ without passing through esbuild: the console's libraries and the AdCP schemas. */
const ALSO_SHIPPED = ['@fontsource-variable/inter', 'react', 'react-dom', 'scheduler', '@adcp/sdk'].map(
  (name) => `node_modules/${name}`,
);

function noticeOf(folder: string): string {
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Record<string, string>;
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(licen[sc]e|notice|copying)/i.test(entry.name))
    .map(({ name }) => readFileSync(join(folder, name), 'utf8').trim());
  return [`${manifest.name} ${manifest.version} (${manifest.license ?? 'see below'})`, ...texts].join('\n\n');
}

/** The licences of the packages that these files belong to. */
export function noticesFor(inputs: string[]): string {
  const folders = inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  const notices = new Set([...new Set([...folders, ...ALSO_SHIPPED])].map(noticeOf));
  const parts = ['Avails includes the following software.', ...[...notices].sort()];
  return `${parts.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
