import type { Agent } from '../../agent.ts';
import { principalOf } from '../../model/audit.ts';
import type { Buyer } from '../../model/buyer.ts';
import { libraryOf } from '../../model/creative.ts';
import type { Creative, CreativeAsset, CreativeStatus } from '../../model/creative.ts';
import { refreshBuysOf } from '../../sales/buys/refresh.ts';
import { askForReview } from '../../sales/creatives/review-request.ts';
import { holdCreative } from '../../sales/trafficking/status.ts';
import { upsertCreatives } from '../../store/creatives.ts';
import { transaction } from '../../store/database.ts';

type Fixture = Partial<CreativeAsset> & { status?: CreativeStatus };

/** The test controller's documentation lists a fixture's assets, each with a `type`. */
function keyed(assets: unknown = {}): CreativeAsset['assets'] {
  if (!Array.isArray(assets)) return assets as CreativeAsset['assets'];
  return Object.fromEntries(
    (assets as { type: string }[]).map(({ type, ...asset }) => [type, { ...asset, asset_type: type }]),
  );
}

function assetOf(
  agent: Agent,
  id: string,
  { status: _, format_id, format_kind, ...fixture }: Fixture,
): CreativeAsset {
  const format = format_kind
    ? { format_kind }
    : { format_id: { agent_url: agent.url, id: 'display_image', ...format_id } };
  return { name: id, ...fixture, ...format, creative_id: id, assets: keyed(fixture.assets) };
}

/** Puts a sandbox creative in a given status, unchecked and in no account. One that is there already is left alone. */
export function seedCreative(
  agent: Agent,
  buyer: Buyer,
  id: string,
  fixture: Fixture,
): Promise<{ asset: CreativeAsset; earlier?: Creative }> {
  const [owner, principal] = [libraryOf(buyer), principalOf(buyer.advertiser)];
  const [asset, status] = [assetOf(agent, id, fixture), fixture.status ?? 'approved'];
  return transaction(agent.db, async (tx) => {
    const earlier = await holdCreative(tx, owner, id);
    if (earlier) return { asset, earlier };
    const creative = { ...owner, id, asset, status, statusSince: new Date().toISOString() };
    await upsertCreatives(tx, [creative]);
    if (status === 'pending_review') await askForReview(agent, tx, principal, creative);
    await refreshBuysOf(agent, tx, owner, [id]);
    await agent.audit.record(tx, {
      operation: 'creative.seeded',
      principal,
      details: { ...owner, creativeId: id, status },
    });
    return { asset };
  });
}
