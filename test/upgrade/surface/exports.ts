import { dirname, join } from 'node:path';
import type { Build } from '../support/build.ts';

export const exportedValuesOf = (build: Build): Promise<string[]> =>
  build.evaluate('dist/index.js', 'Object.entries(it).map(([name, value]) => `${typeof value} ${name}`)');

/** Each type that a declaration file exports, with `any` for the arguments that it needs: `Name<any>`. */
export function exportedTypesOf(build: Build, file = 'dist/types/index.d.ts'): string[] {
  const text = build.read(file);
  const declared = text.matchAll(
    /^export (?:declare )?(?:interface|type|class) (\w+)(?:<(.*?)>(?= (?:=|\{|extends)))?/gm,
  );
  const own = [...declared].map(([, name, parameters]) => {
    const needed = parameters?.split(', ').filter((parameter) => !parameter.includes('=')) ?? [];
    return needed.length > 0 ? `${name}<${needed.map(() => 'any').join(', ')}>` : name!;
  });
  // `export type { Name };` passes on what the file imported.
  const imported = text.match(/(?<=^export (?:type )?)\{[^}]*\}(?=;)/gm)?.join() ?? '';
  const links = text.matchAll(/^(import|export) (?:type )?(\*|\{[^}]*\}) from '(\..*)\.ts'/gm);
  const passedOn = [...links].flatMap(([, verb, listed, from]) => {
    const names = (verb === 'import' ? imported : listed!).match(/\w+|\*/g);
    if (!names) return [];
    return exportedTypesOf(build, join(dirname(file), `${from}.d.ts`)).filter(
      (type) => names.includes('*') || names.includes(type.split('<')[0]!),
    );
  });
  return [...new Set([...own, ...passedOn])];
}

/** A module that compiles only if `avails` has each of these types of `released`, with its fields and its names. */
export const typeCheckOf = (types: string[]) =>
  [
    `import type * as released from 'released';`,
    `import type * as later from 'avails';`,
    'type Parts<T> = T extends string ? T : keyof T;',
    'type Lost<Was, Is> = Exclude<Parts<Was>, Parts<Is>>;',
    'type None<T extends never> = T;',
    ...types.map((type, index) => `export type Check${index} = None<Lost<released.${type}, later.${type}>>;`),
  ].join('\n');
