import type { AdvertiserCall } from '../contract.ts';
import { quote } from './api.ts';
import type { Api } from './api.ts';
import { failedWith, refusal } from './failures.ts';
import { dryRunId } from './names.ts';
import { idOf, oldestFirst } from './resources.ts';
import type { Named } from './resources.ts';

async function findOrCreateCompany(api: Api<AdvertiserCall>): Promise<string> {
  const { advertiser, tenant } = api.call;
  const externalId = `avails/${tenant.name}/${advertiser.id}`;
  const find = async (): Promise<Named | undefined> => {
    const found = await api.list<Named & { externalId?: string }>(
      'companies',
      `externalId = ${quote(externalId)}`,
    );
    return oldestFirst(found).find((company) => company.externalId === externalId);
  };
  const known = await find();
  if (known) return known.name;
  try {
    const company = await api.send<Named>({
      method: 'POST',
      path: `${api.root}/companies`,
      json: { displayName: advertiser.name.slice(0, 127).toWellFormed(), type: 'ADVERTISER', externalId },
      dryRunReply: { name: api.name('companies', dryRunId(advertiser.id)) },
    });
    if (!api.call.dryRun)
      api.call.audit('advertiser.create', { advertiserId: advertiser.id, companyId: idOf(company) });
    return company.name;
  } catch (error) {
    if (!failedWith(error, 'NOT_UNIQUE')) throw error;
    const raced = await find();
    if (raced) return raced.name;
    // A company of the same name may be someone else, and it is the one that would be billed.
    throw refusal(
      'CONFIGURATION_ERROR',
      `Ad Manager already has a company named ${advertiser.name}. The publisher must set this advertiser's adServerId.`,
    );
  }
}

/** The company that the advertiser's orders and creatives belong to. */
export async function companyOf(api: Api<AdvertiserCall>): Promise<string> {
  const { id, adServerId } = api.call.advertiser;
  return adServerId
    ? api.name('companies', adServerId)
    : api.remember(`company ${id}`, () => findOrCreateCompany(api));
}
