import { isObject } from '../../agent/import.ts';
import type { Creative, CreativeStatus } from '../../agent/import.ts';
import { usableId } from './names.ts';
import type { Row } from './rows.ts';

type Assets = Record<string, unknown>;

const STATUSES: Record<string, CreativeStatus> = {
  approved: 'approved',
  active: 'approved',
  rejected: 'rejected',
  failed: 'rejected',
  archived: 'archived',
};

/** Before AdCP 3 an asset did not say its type. */
function typeOf(key: string, asset: Assets, format: string): string {
  if (typeof asset.content === 'string') {
    if (/<VAST/.test(asset.content)) return 'vast';
    return /<\w/.test(asset.content) ? 'html' : /script|js/.test(key) ? 'javascript' : 'text';
  }
  if (asset.url_type || /click|landing|track|pixel|link/.test(key)) return 'url';
  if (/image|logo|thumb/.test(key)) return 'image';
  return ['vast', 'video', 'audio'].find((type) => `${key} ${format}`.includes(type)) ?? 'image';
}

function withType(key: string, asset: unknown, format: string): unknown {
  if (Array.isArray(asset)) return asset.map((item) => withType(key, item, format));
  if (!isObject(asset) || asset.asset_type) return asset;
  const asset_type = typeOf(key, asset, format);
  return {
    asset_type,
    ...(asset_type === 'vast' && { delivery_type: asset.url ? 'url' : 'inline' }),
    ...asset,
  };
}

/** The oldest rows have no assets, only a URL or a snippet. */
function assetsOf({ data = {}, format }: Row<'creatives'>): Assets {
  const { url, snippet, click_url: clickUrl, width, height, duration } = data;
  const main = snippet
    ? { content: snippet }
    : url && { url, width, height, duration_ms: duration && duration * 1000 };
  const assets = data.assets ?? { ...(main && { main }), ...(clickUrl && { click_url: { url: clickUrl } }) };
  return Object.fromEntries(
    Object.entries(assets).map(([key, asset]) => [key, withType(key, asset, format)]),
  );
}

const changedAt = ({ created_at, updated_at, approved_at }: Row<'creatives'>): string =>
  [created_at, updated_at, approved_at].reduce<string>(
    (last, at = '') => (at > last ? at : last),
    new Date(0).toISOString(),
  );

export function toCreative(row: Row<'creatives'>): Creative {
  const { creative_id, name, agent_url, format, format_parameters, data } = row;
  return {
    id: creative_id,
    advertiserId: usableId(row.principal_id),
    sandbox: false,
    status: STATUSES[row.status] ?? 'pending_review',
    statusSince: changedAt(row),
    asset: {
      creative_id,
      name,
      format_id: { agent_url, id: format, ...format_parameters },
      assets: assetsOf(row),
      provenance: data?.provenance,
    },
  };
}
