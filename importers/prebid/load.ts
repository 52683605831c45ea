import { insertAdvertiser, insertToken, saveProducts, selectProductsSince } from '../../agent/import.ts';
import type { Database } from '../../agent/import.ts';
import { hashToken } from '../../crds/credentials.ts';
import { loadAccounts } from './load-accounts.ts';
import { loadAudit } from './load-audit.ts';
import { loadBuys } from './load-buys.ts';
import { loadCreatives } from './load-creatives.ts';
import { countStored } from './loading.ts';
import type { Loading } from './loading.ts';

async function loadOverflow(loading: Loading, db: Database): Promise<void> {
  const { advertisers, products } = loading.plan.overflow;
  for (const { token, ...advertiser } of advertisers) {
    const isNew = await insertAdvertiser(db, { ...advertiser, sandbox: false, disabled: false });
    const hash = hashToken(token);
    await insertToken(db, {
      id: `prebid_${hash.slice(0, 16)}`,
      advertiserId: advertiser.id,
      hash,
      label: 'From Prebid',
    });
    countStored(loading, 'advertisers', 1, Number(isNew));
  }
  const held = new Set((await selectProductsSince(db, 0)).map(({ spec }) => spec.id));
  const added = products.filter(({ id }) => !held.has(id));
  if (added.length > 0) await saveProducts(db, added);
  countStored(loading, 'products', products.length, added.length);
}

/** Every step may be repeated, so a run that was interrupted is finished by the next. */
export async function loadTenant(loading: Loading): Promise<void> {
  if (loading.db) await loadOverflow(loading, loading.db);
  else
    for (const [what, { length }] of Object.entries(loading.plan.overflow))
      countStored(loading, what, length);
  const accounts = await loadAccounts(loading);
  await loadCreatives(loading);
  await loadBuys(loading, accounts);
  await loadAudit(loading);
}
