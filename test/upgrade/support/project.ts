import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { launch, scratchFolder } from '../../support/cli.ts';
import type { Build } from './build.ts';

const OPTIONS = '--strict --module nodenext --target es2024 --types node --rewriteRelativeImportExtensions';

/** A user's TypeScript project, in which builds are installed under the names given. */
export function projectWith(packages: { avails: Build; released?: Build }) {
  const folder = scratchFolder();
  const [modules, tools] = [join(folder.path, 'node_modules'), join(packages.avails.root, 'node_modules')];
  folder.write('package.json', JSON.stringify({ type: 'module' }));
  mkdirSync(modules);
  symlinkSync(join(tools, '@types'), join(modules, '@types'));
  for (const [name, { root }] of Object.entries(packages)) symlinkSync(root, join(modules, name));
  return {
    ...folder,
    /** Writes JavaScript beside the files, and returns the compiler's complaints. */
    async compile(...files: string[]) {
      const tsc = [process.execPath, join(tools, 'typescript/bin/tsc'), ...OPTIONS.split(' ')];
      const { code, stdout, stderr } = await launch([...tsc, ...files], { cwd: folder.path }).finished;
      return code === 0 ? '' : `tsc exited with ${code}:\n${stdout}${stderr}`;
    },
  };
}
