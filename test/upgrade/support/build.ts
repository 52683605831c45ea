import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { launch } from '../../support/cli.ts';
import type { RunOptions } from '../../support/cli.ts';

/** What Node prints. Throws when it fails. */
export async function runNode(args: string[], options?: RunOptions) {
  const { code, stdout, stderr } = await launch([process.execPath, ...args], options).finished;
  if (code !== 0) throw new Error(`${args.join(' ')} exited with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

/** A checkout in which `npm run build` has run. */
export function buildAt(root: string) {
  const program = join(root, 'dist/avails.js');
  return {
    root,
    program,
    read: (path: string) => readFileSync(join(root, path), 'utf8'),
    avails: (...args: string[]) => runNode([program, ...args]),
    /** The value of an expression, in which `it` is one of its modules. */
    async evaluate(module: string, expression: string): Promise<any> {
      const code = `import * as it from './${module}'; console.log(JSON.stringify(${expression}))`;
      return JSON.parse(await runNode(['--input-type=module', '--eval', code], { cwd: root }));
    },
  };
}

export type Build = ReturnType<typeof buildAt>;
