import type { Agent } from '../../agent.ts';
import type { CreativeStatus, StoredCreative } from '../../model/creative.ts';
import { listAssets } from '../../model/formats/assets.ts';
import { readManifest } from '../../model/formats/manifest.ts';
import type { Body } from '../../model/json.ts';
import type { AdcpVersion } from '../../model/task.ts';
import { formatIdOf } from '../../sales/formats/declaration.ts';

const ASSET_TYPES_SINCE_31 = new Set([
  'zip',
  'card',
  'published_post',
  'pixel_tracker',
  'vast_tracker',
  'daast_tracker',
]);

/** AdCP 3.0 has no `suspended`. */
export const statusIn = (version: AdcpVersion, status: CreativeStatus): CreativeStatus =>
  version === '3.0' && status === 'suspended' ? 'pending_review' : status;

/** AdCP 3.0 knows only named formats, and one asset to a key. */
function contentIn30(agent: Agent, { asset }: StoredCreative): Body {
  const format = readManifest(asset)?.format ?? { kind: 'image' };
  const known = Object.entries(asset.assets).filter(
    ([, value]) =>
      !Array.isArray(value) && !ASSET_TYPES_SINCE_31.has((value as { asset_type: string }).asset_type),
  );
  return { format_id: asset.format_id ?? formatIdOf(agent, format), assets: Object.fromEntries(known) };
}

export function showCreative(agent: Agent, version: AdcpVersion, creative: StoredCreative): Body {
  const { name, format_id, format_kind, format_option_ref, assets, tags, ...more } = creative.asset;
  const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);
  return {
    creative_id: creative.id,
    name,
    ...(version === '3.0'
      ? contentIn30(agent, creative)
      : { format_id, format_kind, format_option_ref, assets }),
    status: statusIn(version, creative.status),
    rejection_reason: creative.rejectionReason,
    created_date: creative.createdAt,
    updated_date: creative.updatedAt,
    tags,
    concept_id: textOf(more.concept_id),
    concept_name: textOf(more.concept_name),
    provenance: more.provenance,
    industry_identifiers: more.industry_identifiers,
  };
}

export const itemsOf = ({ asset }: StoredCreative): Body[] =>
  listAssets(asset.assets).flatMap(({ asset_type, key: asset_id, url, content }): Body[] => {
    if (typeof url === 'string') return [{ asset_kind: 'media', asset_type, asset_id, content_uri: url }];
    return typeof content === 'string' ? [{ asset_kind: 'text', asset_type, asset_id, content }] : [];
  });

const ALWAYS_SHOWN = [
  'creative_id',
  'name',
  'format_id',
  'format_kind',
  'status',
  'rejection_reason',
  'created_date',
  'updated_date',
];

/** `concept` stands for two fields, and `snapshot` for the reason that there is none. */
export const onlyFields = (shown: Body, fields: string[]): Body =>
  Object.fromEntries(
    Object.entries(shown).filter(
      ([name]) => ALWAYS_SHOWN.includes(name) || fields.some((field) => name.startsWith(field)),
    ),
  );
