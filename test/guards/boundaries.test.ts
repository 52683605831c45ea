import { copyFileSync, mkdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { launch, ROOT, scratchFolder } from '../support/cli.ts';

/** A folder, and what a file in it imports: a package, or with "/" in front a path from the root. */
type Case = [folder: string, target: string, form?: keyof typeof FORMS];

const FORMS = {
  value: (from: string) => `import * as all from '${from}';\nexport const used = all;`,
  type: (from: string) => `import type { Thing } from '${from}';\nexport type Used = Thing;`,
  reexport: (from: string) => `export { thing } from '${from}';`,
  dynamic: (from: string) => `export const used = await import('${from}');`,
};

const REFUSED: Case[] = [
  ['agent', '/operator/start.ts'],
  ['agent', '/operator/start.ts', 'type'],
  ['agent', '/operator/start.ts', 'reexport'],
  ['agent', '/operator/start.ts', 'dynamic'],
  ['agent/store', '/operator/start.ts'],
  ['agent/sales/buys', '/operator/start.ts'],
  ['agent/adapters/mock', '/cli/errors.ts'],
  ['console/pages', '/operator/start.ts'],
  ['agent', '@kubernetes/client-node'],
  ['agent/tools', 'kysely'],
  ['agent/admin/api', 'pg'],
  ['agent/jobs', 'pg/lib/client.js'],
  ['agent/sales/rules', 'kysely'],
  ['agent/sales/rules', 'express'],
  ['agent/sales/rules', 'node:http'],
  ['agent/sales/buys', '/agent/tools/tool.ts'],
  ['agent/sales/buys', '/agent/protocol/dispatch.ts'],
  ['agent/sales/buys', '/agent/admin/http/problem.ts'],
  ['agent/adapters/mock', 'pg'],
  ['agent/adapters/mock', '/agent/store/database.ts'],
  ['agent/adapters/mock', '/agent/agent.ts', 'type'],
  ['console/pages', '/agent/store/overview.ts'],
  ['console/pages', '/agent/admin/api/routes.ts'],
  ['console/pages', 'node:fs'],
  ['console/pages', '/agent/model/money.ts', 'type'],
  ['agent/admin/api', '/console/api.ts', 'type'],
  ['importers/prebid', '/agent/store/database.ts'],
  ['importers/prebid', '/cli/errors.ts'],
  ['agent/model', '/agent/agent.ts', 'type'],
  ['agent/model/formats', '/agent/store/database.ts', 'type'],
  ['agent/store', '/agent/sales/buys/edit.ts', 'type'],
  ['agent/store', '/agent/adapters/markers.ts'],
  ['agent/adapters/google-ad-manager/targeting', '/agent/sales/buys/edit.ts'],
  ['agent/jobs', '/agent/outbox/index.ts', 'reexport'],
  ['agent/outbox', '/agent/protocol/dispatch.ts', 'dynamic'],
  ['agent/sales/catalogue/proposals', '/agent/sales/buys/edit.ts', 'type'],
  ['agent/sales/buys', '/agent/sales/booking/book.ts'],
  ['agent/sales/catalogue', '/agent/sandbox/index.ts'],
  ['agent/tools/buys', '/agent/protocol/schemas.ts'],
  ['agent/admin/api', '/agent/sandbox/index.ts'],
  ['agent/protocol', '/agent/start.ts', 'type'],
  ['agent/new-room', '/agent/model/money.ts'],
  ['agent/tools', '@adcp/sdk'],
  ['agent/outbox', '@adcp/sdk/signing/client'],
  ['agent/health', 'prom-client'],
  ['agent', '/test/support/agent.ts'],
  ['cli', '/test/support/agent.ts'],
  ['operator', '/agent/model/errors.ts'],
  ['operator', '/index.ts'],
  ['operator/reconcile', '/agent/adapters/registry.ts', 'dynamic'],
  ['operator/render', '/agent/model/errors.ts'],
  ['operator/kube', '/agent/model/errors.ts'],
  ['operator/kube', '/crds/tenant.ts', 'type'],
  ['operator/kube', '/operator/reconcile/tenant.ts'],
  ['operator/kube', '/operator/settings.ts'],
  ['operator/render', '/operator/kube/client.ts'],
  ['operator/render', '/operator/database/server.ts'],
  ['operator/render', 'node:fs/promises'],
  ['crds/tenant', '/agent/model/errors.ts'],
  ['telemetry', '/operator/start.ts'],
  ['migrations', '/cli/errors.ts'],
];

const ALLOWED: Case[] = [
  ['agent/store', 'kysely'],
  ['agent/sales/buys', '/agent/store/media-buys.ts'],
  ['console/pages', '/agent/admin/types.ts', 'type'],
  ['importers/prebid', '/agent/import.ts'],
  ['agent/sales/booking', '/agent/sales/buys/edit.ts'],
  ['agent/sandbox/scenarios', '/agent/sandbox/store/forced-arms.ts'],
  ['agent/tools/buys', '/agent/tools/tool.ts'],
  ['agent/adapters/google-ad-manager/targeting', '/agent/model/money.ts'],
  ['operator/render', '/operator/kube/client.ts', 'type'],
  ['operator/reconcile', '/crds/tenant.ts'],
  ['cli', '/operator/start.ts'],
];

const fileOf = (one: Case) => `${one[0]}/case-${[...REFUSED, ...ALLOWED].indexOf(one)}.ts`;

let refused: string[];
beforeAll(async () => {
  using tree = scratchFolder();
  copyFileSync(join(ROOT, 'oxlint.config.ts'), join(tree.path, 'oxlint.config.ts'));
  tree.write('package.json', '{ "type": "module" }');
  const files = [...REFUSED, ...ALLOWED].map((one) => {
    const [folder, target, form = 'value'] = one;
    mkdirSync(join(tree.path, folder), { recursive: true });
    tree.write(fileOf(one), FORMS[form](target.startsWith('/') ? relative(`/${folder}`, target) : target));
    return fileOf(one);
  });
  const oxlint = [process.execPath, join(ROOT, 'node_modules/oxlint/bin/oxlint'), '--format=json', ...files];
  const { stdout } = await launch(oxlint, { cwd: tree.path }).finished;
  refused = JSON.parse(stdout)
    .diagnostics.filter(({ code }: any) => code.includes('no-restricted-imports'))
    .map(({ filename }: any) => filename);
});

test('[guards.import-boundaries] the linter refuses each import that crosses a boundary', () => {
  expect(REFUSED.filter((one) => !refused.includes(fileOf(one)))).toEqual([]);
});

test('[guards.import-boundaries] and lets the others through', () => {
  expect(ALLOWED.filter((one) => refused.includes(fileOf(one)))).toEqual([]);
});
