import { cpSync, globSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { ROOT, scratchFolder } from '../../support/cli.ts';
import { BREAKS } from '../breaks.ts';
import { buildAt } from './build.ts';

const COPIED = ['dist', 'charts', 'crds/generated', 'package.json'];

function brokenCopy(name: string) {
  const edits = BREAKS[name];
  if (!edits) throw new Error(`AVAILS_TEST_BREAK takes one of ${Object.keys(BREAKS).join(', ')}.`);
  const folder = scratchFolder();
  afterAll(() => folder[Symbol.dispose]());
  for (const path of COPIED) cpSync(join(ROOT, path), join(folder.path, path), { recursive: true });
  for (const path of ['node_modules', 'test']) symlinkSync(join(ROOT, path), join(folder.path, path));
  for (const edit of edits) {
    if ('sql' in edit) {
      folder.write(
        'dist/sql/9001_break.sql',
        `-- Up Migration\n${edit.sql};\n-- Down Migration\nSELECT 1;\n`,
      );
      continue;
    }
    const files = globSync(join(folder.path, edit.files));
    const holding = files.filter((file) => readFileSync(file, 'utf8').search(edit.from) >= 0);
    if (holding.length === 0) throw new Error(`${edit.files} no longer holds ${edit.from}.`);
    for (const file of holding) writeFileSync(file, readFileSync(file, 'utf8').replace(edit.from, edit.to));
  }
  return folder.path;
}

const wanted = process.env.AVAILS_TEST_BREAK;

/** This checkout as it was last built, or a copy of it with the fault that AVAILS_TEST_BREAK names. */
export const THIS_TREE = buildAt(wanted ? brokenCopy(wanted) : ROOT);
