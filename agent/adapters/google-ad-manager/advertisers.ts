import type { AdvertiserCall } from '../../model/ad-server/contract.ts';
import { advertiserIds } from '../advertisers.ts';
import type { Api } from './api.ts';
import { markedWith } from './names.ts';
import { idOf } from './resources.ts';
import type { Named } from './resources.ts';

const LONGEST_COMPANY_NAME = 127;

/** The company that the advertiser's orders and creatives belong to. */
export async function companyOf(api: Api<AdvertiserCall>): Promise<string> {
  const findOrCreate = advertiserIds('Ad Manager', {
    async search(_, marker) {
      const found = await api.list<Named & { displayName: string }>('companies', markedWith(marker));
      return found.map((company) => ({ id: Number(idOf(company)), name: company.displayName }));
    },
    // Shortened at the front, because the marker is at the end.
    create: (_, name) =>
      api.send({
        method: 'POST',
        path: `${api.root}/companies`,
        json: { displayName: name.slice(-LONGEST_COMPANY_NAME).toWellFormed(), type: 'ADVERTISER' },
      }),
  });
  const { id, adServerId } = api.call.advertiser;
  return api.name(
    'companies',
    String(await api.remember(`company ${id} ${adServerId}`, () => findOrCreate(api.call))),
  );
}
