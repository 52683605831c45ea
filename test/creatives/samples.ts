import { banner, displayPackage, order, write } from '../support/buyer.ts';

export const STANDARD_AGENT = 'https://creative.adcontextprotocol.org';

export const image = (width = 300, height = 250, name = 'autumn') => ({
  asset_type: 'image',
  url: `https://cdn.acmeoutdoor.example/${name}.png`,
  width,
  height,
});

export const video = (duration_ms = 30_000) => ({
  asset_type: 'video',
  url: 'https://cdn.acmeoutdoor.example/spot.mp4',
  width: 1920,
  height: 1080,
  duration_ms,
});

export const text = (content: string) => ({ asset_type: 'text', content });
export const link = (url: string, url_type?: string) => ({ asset_type: 'url', url, url_type });

/** A creative in a named format of the standard creative agent. */
export const named = (id: string, assets: object, changes: object = {}) => ({
  creative_id: id,
  name: id,
  format_id: { agent_url: STANDARD_AGENT, id },
  assets,
  ...changes,
});

export const bannerCalled = (id: string, changes: object = {}) => banner({ creative_id: id, ...changes });

interface Caller {
  call(tool: string, request?: object): Promise<any>;
}

/** The result for each creative. */
export const sync = async (buyer: Caller, creatives: object[], more: object = {}) =>
  (await buyer.call('sync_creatives', write({ creatives, ...more }))).creatives;

export const listed = async (buyer: Caller, id: string, more: object = {}) =>
  (await buyer.call('list_creatives', { filters: { creative_ids: [id] }, ...more })).creatives[0];

export async function book(buyer: Caller, changes: object = {}, more: object = {}) {
  const buy = await buyer.call('create_media_buy', order({ packages: [displayPackage(changes)], ...more }));
  return { buyId: buy.media_buy_id as string, packageId: buy.packages[0].package_id as string };
}

export const readBuy = async (buyer: Caller, buyId: string) =>
  (await buyer.call('get_media_buys', { media_buy_ids: [buyId] })).media_buys[0];
