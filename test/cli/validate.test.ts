import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { avails, ROOT, scratchFolder } from '../support/cli.ts';

test('[cli.examples-are-valid] the examples validate as they are', async () => {
  const { code, stdout, stderr } = await avails(['validate', 'examples']);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).toContain('Tenant default/harbor-news is valid.');
  expect(stdout).toContain('Tenant default/alpen-post is valid.');
});

test('[cli.exit-codes] a fault in a file exits 1, and a Tenant without its AdapterConfig only warns', async () => {
  using folder = scratchFolder();
  const tenant = readFileSync(join(ROOT, 'examples/tenant.yaml'), 'utf8').split('---\n')[1]!;
  folder.write('alone.yaml', tenant);
  folder.write('bad.yaml', tenant.replace('limits', 'limts'));
  expect(await avails(['validate', 'alone.yaml'], { cwd: folder.path })).toMatchObject({
    code: 0,
    stderr: expect.stringContaining(
      'warning: spec.adapterRef.name: AdapterConfig default/simulator is not in',
    ),
  });
  expect(await avails(['validate', 'bad.yaml'], { cwd: folder.path })).toEqual({
    code: 1,
    stdout: '',
    stderr: 'bad.yaml:14:3: spec.limts: unknown field; did you mean "limits"?\n',
  });
});

test.each([
  [[], 2, 'Usage: avails'],
  [['valdate'], 2, 'Did you mean validate?'],
  [['validate'], 2, "missing required argument 'path'"],
  [['dev', '--port', 'eighty'], 2, 'A port is a number'],
  [['migrate', 'up'], 2, 'DATABASE_URL'],
  [['validate', 'absent.yaml'], 1, 'absent.yaml: there is no such file'],
  [['--help'], 0, ''],
])('[cli.exit-codes] avails %j exits %i', async (args, code, message) => {
  expect(await avails(args)).toMatchObject({ code, stderr: expect.stringContaining(message) });
});

test("[cli.validate-custom] a custom adapter's own schemas are applied when its module is here", async () => {
  using folder = scratchFolder();
  const example = readFileSync(join(ROOT, 'examples/tenant.yaml'), 'utf8');
  folder.write(
    't.yaml',
    example.replace('mock: {}', 'custom: { module: ./adapter.ts, settings: { network: 7 } }'),
  );
  const validate = () => avails(['validate', 't.yaml'], { cwd: folder.path });
  expect(await validate()).toMatchObject({ code: 0, stderr: expect.stringContaining('were not checked') });
  folder.write('package.json', '{ "type": "module" }');
  folder.write('adapter.ts', readFileSync(join(ROOT, 'test/packaging/own-adapter.ts')));
  const { code, stderr } = await validate();
  expect(code).toBe(1);
  expect(stderr).toContain('spec.custom.settings.network: YAML reads 7 as the number 7');
  expect(stderr).toContain('spec.products[1].formats[0].kind: The own adapter cannot book video_vast');
});
