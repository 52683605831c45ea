// All that is expected here is read from the built release. The names in a test only prove that it was read.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { buyerAt, order } from '../support/buyer.ts';
import { startReceiver } from '../support/receiver.ts';
import type { Replica } from '../support/replica.ts';
import { tokenOf } from '../support/tokens.ts';
import { RELEASES } from './releases.ts';
import type { Build } from './support/build.ts';
import { tenantPods } from './support/pods.ts';
import type { TenantPods } from './support/pods.ts';
import { projectWith } from './support/project.ts';
import { THIS_TREE } from './support/this-tree.ts';
import { commandLineOf } from './surface/commands.ts';
import { exportedTypesOf, exportedValuesOf, typeCheckOf } from './surface/exports.ts';
import { chartValuesOf, crdSchemasOf, manifestOf } from './surface/files.ts';
import { metricsAt, operatorMetricsOf } from './surface/metrics.ts';
import { candidateRoutes, nameOf, servedBy } from './surface/routes.ts';
import { schemaLosses } from './surface/schemas.ts';
import { skillsAt, toolsAt } from './surface/tools.ts';

async function expectKept<T>(pair: T[], read: (from: T) => string[] | Promise<string[]>, example: string) {
  const [released, later] = await Promise.all(pair.map(async (from) => read(from)));
  expect(released).toContain(example);
  expect(released!.filter((name) => !later!.includes(name))).toEqual([]);
}

async function expectSchemasKept<T>(pair: T[], read: (from: T) => object | Promise<object>, example: string) {
  const [released, later]: any[] = await Promise.all(pair.map(async (from) => read(from)));
  expect(Object.keys(released)).toContain(example);
  expect(Object.keys(released).flatMap((name) => schemaLosses(released[name], later[name], name))).toEqual(
    [],
  );
}

describe.for(RELEASES)('of $version, this tree has', (release) => {
  const builds: Build[] = [release, THIS_TREE];

  test('[upgrade.surface] every CRD field', () =>
    expectSchemasKept(builds, crdSchemasOf, 'crds/generated/tenants.avails.dev.yaml v1'));

  test('[upgrade.surface] every chart value', async () => {
    await expectKept(builds, chartValuesOf, 'postgres.bundledStorage.size');
    const schemaOf = ({ read }: Build) => ({ values: JSON.parse(read('charts/avails/values.schema.json')) });
    await expectSchemasKept(builds, schemaOf, 'values');
  });

  test('[upgrade.surface] every command, flag and variable', () =>
    expectKept(builds, commandLineOf, 'avails audit verify --anchor'));

  test('[upgrade.surface] every npm script and entry point', () =>
    expectKept(builds, manifestOf, 'scripts.start'));

  test('[upgrade.surface] every exported value', () =>
    expectKept(builds, exportedValuesOf, 'function defineAdapter'));

  test('[upgrade.surface] every exported type, with its fields', async () => {
    const types = exportedTypesOf(release);
    expect(types).toEqual(expect.arrayContaining(['AdServer', 'Money', 'VendorReply']));
    using project = projectWith({ avails: THIS_TREE, released: release });
    expect(await project.compile(project.write('check.ts', typeCheckOf(types)))).toBe('');
  });

  test("[upgrade.surface] every operator's metric", () =>
    expectKept(builds, operatorMetricsOf, 'avails_operator_leader gauge'));

  describe('in its agent', () => {
    const stack = new AsyncDisposableStack();
    const agents: Replica[] = [];
    let pods: TenantPods;

    beforeAll(async () => {
      // The sign-in routes exist only with an identity provider, which need not work.
      const issuer = stack.use(await startReceiver(() => 503)).url;
      const oidc = { issuer, clientId: 'avails', clientSecretRef: { name: 'oidc', key: 'secret' } };
      pods = stack.use(
        await tenantPods({ tenant: { console: { oidc } }, secrets: { 'oidc/secret': 'secret' } }),
      );
      for (const build of builds) {
        await pods.migrate(build);
        agents.push(await pods.start(build));
      }
    });
    afterAll(() => stack.disposeAsync());

    test('[upgrade.surface] every tool and its arguments', async () => {
      await expectSchemasKept(agents, ({ url }) => toolsAt(url, 'acme'), 'create_media_buy');
      await expectSchemasKept(agents, ({ url }) => toolsAt(url, 'trial'), 'comply_test_controller');
      await expectKept(agents, ({ url }) => skillsAt(url), 'get_products');
    });

    test('[upgrade.surface] every metric and its labels', async () => {
      for (const { url } of agents) await buyerAt(url, tokenOf('acme')).call('create_media_buy', order());
      await expectKept(agents, ({ internalUrl }) => metricsAt(internalUrl), 'avails_calls_total{door}');
    });

    test('[upgrade.surface] every route', async () => {
      const candidates = await candidateRoutes(release, await pods.environmentOf(release));
      const routes = await servedBy(agents[0]!, candidates);
      const documented = release.read('docs/admin-api.md').match(/(?<=^\| `)[A-Z]+ \/[^`]+/gm)!;
      expect(routes.map(nameOf)).toEqual(
        expect.arrayContaining(documented.map((route) => route.replace(' ', ' /admin/api'))),
      );
      const kept = await servedBy(agents[1]!, routes);
      expect(routes.filter((route) => !kept.includes(route)).map(nameOf)).toEqual([]);
    });
  });
});
