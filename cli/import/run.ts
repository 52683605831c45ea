import type pg from 'pg';
import { messageOf } from '../../agent/model/errors.ts';
import { openDatabase } from '../../agent/store/database.ts';
import { loadTenant } from '../../importers/prebid/load.ts';
import { writeManifests } from '../../importers/prebid/manifests.ts';
import { tenantNameOf } from '../../importers/prebid/names.ts';
import { planTenant } from '../../importers/prebid/plan.ts';
import type { PlanOptions } from '../../importers/prebid/plan.ts';
import { Report } from '../../importers/prebid/report.ts';
import type { Row } from '../../importers/prebid/rows.ts';
import { listTenants, Source, withSnapshot } from '../../importers/prebid/source.ts';
import { createLogger } from '../../telemetry/logger.ts';
import type { DevDatabases } from '../dev/databases.ts';
import { UsageError } from '../errors.ts';
import { openTarget } from './target.ts';

export interface ImportFlags extends PlanOptions {
  from: string;
  tenant?: string[];
  out: string;
  databaseUrl?: string;
  dataDir: string;
  filesOnly?: boolean;
  dryRun?: boolean;
}

function chooseTenants(
  all: Row<'tenants'>[],
  { tenant: wanted, databaseUrl }: ImportFlags,
): Row<'tenants'>[] {
  const known = `Its tenants are: ${all.map(({ subdomain }) => subdomain).join(', ') || 'none'}.`;
  const named = wanted?.map((name) => {
    const found = all.find(({ subdomain, tenant_id }) => [subdomain, tenant_id].includes(name));
    if (!found) throw new UsageError(`Prebid has no tenant "${name}". ${known}`);
    return found;
  });
  const chosen = named ?? all.filter(({ is_active }) => is_active !== false);
  if (databaseUrl && chosen.length !== 1)
    throw new UsageError(`A database holds one tenant: name it with --tenant. ${known}`);
  for (const { subdomain } of named ? [] : all.filter((tenant) => !chosen.includes(tenant)))
    console.log(`Tenant ${subdomain} is not active, and was passed over. Name it with --tenant to move it.`);
  return chosen;
}

/** Resolves to why the tenant's settings could not be converted, if they could not. */
async function importTenant(
  client: pg.Client,
  tenant: Row<'tenants'>,
  flags: ImportFlags,
  target: DevDatabases | undefined,
): Promise<string | undefined> {
  const report = new Report(tenantNameOf(tenant.subdomain));
  const source = new Source(client, tenant.tenant_id, report);
  const plan = await planTenant(source, tenant, flags, report).catch(messageOf);
  if (typeof plan === 'string') return `Tenant ${tenant.subdomain} was not imported. ${plan}`;
  if (!flags.dryRun) writeManifests(flags.out, plan, report);
  const url = await target?.prepare(`${flags.namespace ?? 'default'}/${plan.name}`);
  const connections =
    url === undefined ? undefined : openDatabase(url, createLogger('error', process.stderr));
  try {
    await loadTenant({
      source,
      plan,
      report,
      db: connections?.db,
      isRehearsal: !!target && !flags.databaseUrl,
    });
  } finally {
    await connections?.pool.end();
    console.log(`${report.toString()}\n`);
  }
  return undefined;
}

function nextStep({ dryRun, filesOnly, databaseUrl, out, dataDir }: ImportFlags): string {
  if (dryRun) return 'This was a dry run: nothing was written.';
  const written = `The resources are in ${out}. Keep its *.secrets.yaml out of version control.`;
  if (filesOnly) return `${written} Apply them, then run this again with --database-url.`;
  return databaseUrl ? written : `${written} To try them: avails dev ${out} --data-dir ${dataDir}`;
}

export function importPrebid(flags: ImportFlags): Promise<void> {
  return withSnapshot(flags.from, async (client) => {
    const tenants = chooseTenants(await listTenants(client), flags);
    const names = tenants.map(({ subdomain }) => tenantNameOf(subdomain));
    const target = flags.dryRun || flags.filesOnly ? undefined : await openTarget(flags, names);
    const failures: (string | undefined)[] = [];
    try {
      for (const tenant of tenants) failures.push(await importTenant(client, tenant, flags, target));
    } finally {
      await target?.stop();
    }
    if (failures.some(Boolean)) throw new Error(failures.filter(Boolean).join('\n'));
    console.log(nextStep(flags));
  });
}
