import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { messageOf } from '../../model/errors.ts';
import { validateRequest } from '../../protocol/schemas.ts';
import type { Remedy } from '../../sales/reconcile/finding.ts';
import { scan } from '../../sales/reconcile/scan.ts';
import { settle } from '../../sales/reconcile/settle.ts';
import { updateMediaBuy } from '../../tools/buys/update-media-buy.ts';
import { DEFAULT_VERSION } from '../../tools/versions.ts';
import { invalid } from '../http/problem.ts';
import { flag, paging, reference } from './fields.ts';
import { route } from './route.ts';
import type { AdminCall } from './route.ts';

const decision = { id: reference, ours: flag.default(false) };

/** Buyers are shown this overlay as their own, so it must be one that they could have sent. */
function checkOverlay(name: string, text: string): void {
  try {
    validateRequest(updateMediaBuy, DEFAULT_VERSION, {
      idempotency_key: randomUUID(),
      account: { account_id: 'any' },
      media_buy_id: 'any',
      packages: [{ package_id: 'any', targeting_overlay: JSON.parse(text) }],
    });
  } catch (error) {
    throw invalid([{ path: ['facts', name], message: `is not a targeting overlay: ${messageOf(error)}` }]);
  }
}

/** 202 means that it is still being carried out. The audit trail will say how it ended. */
async function decide(
  { agent, principal, response }: AdminCall,
  action: Remedy,
  { id, ours, facts = {} }: { id: string; ours: boolean; facts?: Record<string, string> },
): Promise<{ applied: boolean }> {
  for (const [name, text] of Object.entries(facts)) if (name.endsWith('.targeting')) checkOverlay(name, text);
  const applied = await settle(agent, { findingId: id, action, principal, facts, ours });
  if (!applied) response.status(202);
  return { applied };
}

export const reconcileRoutes = {
  // It changes nothing, but is not for viewers: it spends the ad server's quota, and may name other tenants' orders.
  'POST /reconcile': route(
    'Admin',
    { cursor: paging.cursor, limit: paging.limit.unwrap().default(5) },
    ({ agent }, { cursor, limit }) => scan(agent, cursor, limit),
  ),

  'POST /reconcile/:id/adopt': route(
    'Admin',
    { ...decision, facts: z.record(reference, z.string().trim().min(1).max(20_000)).optional() },
    (call, input) => decide(call, 'adopt', input),
  ),

  'POST /reconcile/:id/stop': route('Admin', decision, (call, input) => decide(call, 'stop', input)),
};
