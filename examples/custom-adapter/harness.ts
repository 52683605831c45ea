import type { ContractHarness, HeldLine } from 'avails';
import { TOKEN } from './ad-server.ts';
import type { HouseAdServer, Line } from './ad-server.ts';
import adapter from './adapter.ts';

/** Shows the contract suite what the ad server holds, and lets it act there. */
export async function harnessFor(server: HouseAdServer): Promise<ContractHarness> {
  const lineOf = (id: string): HeldLine => {
    const { state, impressions, end, banners = [] } = server.lines.get(id) as Line;
    const creativeIds = banners.map((banner) => banner.id);
    return {
      id,
      serving: state === 'live' && banners.length > 0,
      goal: impressions,
      endTime: end,
      creativeIds,
    };
  };
  return {
    adapter,
    connection: { url: await server.listen(), tokenSecretRef: { name: 'house-ads', key: 'token' } },
    secrets: { 'house-ads/token': TOKEN },
    productSettings: { slot: 'front-page' },
    probe: {
      holdings(buyId) {
        const lines = [...server.lines].filter(([, { order }]) => order === buyId).map(([id]) => lineOf(id));
        return { orderIds: lines.length > 0 ? [buyId] : [], lines };
      },
      line: lineOf,
      writes: () => server.writes,
      deliver: (id, day, impressions) =>
        void server.delivery.set(id, { ...server.delivery.get(id), [day]: impressions }),
      pause: (id) => void ((server.lines.get(id) as Line).state = 'paused'),
      failRequest(skip, failure) {
        let seen = 0;
        server.intercept = (apply) => {
          if (seen++ !== skip) return apply();
          if (failure === 'after') apply();
          return [failure === 'refuse' ? 400 : 503, { error: 'Injected' }];
        };
        return () => {
          server.intercept = (apply) => apply();
          return seen > skip;
        };
      },
    },
  };
}
