import type { Build } from '../support/build.ts';

/** The first column of each entry under the headings of a help text that match. */
const termsUnder = (help: string, heading: RegExp) =>
  help
    .split('\n\n')
    .filter((section) => heading.test(section))
    .flatMap((section) => section.match(/(?<=^ {2})\S.*?(?= {2}|$)/gm) ?? []);

/** Every command, flag and variable that `--help` tells of, as in `avails dev --port`. */
export async function commandLineOf(build: Build, command: string[] = []): Promise<string[]> {
  const help = await build.avails(...command, '--help');
  const own = [
    ...termsUnder(help, /^(Global )?Options:/).flatMap((term) => term.match(/(?<!\S)--?[\w-]+/g) ?? []),
    ...termsUnder(help, /^Environment:/),
    ...(help.match(/(?<=env:\s+)\w+/g) ?? []),
  ];
  const found = own.map((term) => ['avails', ...command, term].join(' '));
  for (const term of termsUnder(help, /^Commands:/)) {
    const name = term.split(' ')[0]!;
    if (name !== 'help') found.push(...(await commandLineOf(build, [...command, name])));
  }
  return found;
}
