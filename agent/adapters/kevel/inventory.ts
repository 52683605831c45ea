import type { KevelProduct } from '../../../crds/adapters/kevel.ts';
import type { FormatSpec } from '../../../crds/tenant/product.ts';
import type { AdServer } from '../../model/ad-server/contract.ts';
import { suggestDisplayProduct } from '../suggestion.ts';
import type { Entity, KevelApi } from './api.ts';

interface Named extends Entity {
  Title?: string;
  Name?: string;
  Url?: string;
  SiteId?: number | null;
}

export function inventory(api: KevelApi, defaultPriorityId: string): Partial<AdServer<KevelProduct>> {
  return {
    async *discoverInventory(call) {
      for (const kind of ['site', 'zone', 'channel', 'priority'])
        for await (const page of api.pages<Named>(call, `/v1/${kind}`))
          yield page.map(({ Id, Title, Name, Url, SiteId }) => {
            const name = Title ?? Name ?? String(Id);
            return { kind, id: String(Id), name, path: SiteId ? `Site ${SiteId} / ${name}` : Url };
          });
    },
    inventoryOf: ({ siteIds = [], zoneIds = [], priorityId = defaultPriorityId }) => [
      ...siteIds.map((id) => ({ kind: 'site', id })),
      ...zoneIds.map((id) => ({ kind: 'zone', id })),
      { kind: 'priority', id: priorityId },
    ],
    suggestProduct: (item) =>
      item.kind === 'site' || item.kind === 'zone'
        ? suggestDisplayProduct({ ...item, path: undefined }, { [`${item.kind}Ids`]: [item.id] })
        : undefined,
    async listFormats(call) {
      const types = await api.list<Entity & { Width: number; Height: number }>(call, '/v1/adtypes');
      return types
        .filter(({ Width, Height }) => Width > 0 && Height > 0)
        .flatMap(({ Width: width, Height: height }): FormatSpec[] => [
          { kind: 'image', width, height },
          { kind: 'display_tag', width, height },
        ]);
    },
  };
}
