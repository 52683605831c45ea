import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { advertiserSpec } from '../../../crds/tenant/advertiser.ts';
import type { CreditLimitSpec } from '../../../crds/tenant/advertiser.ts';
import { sameJson } from '../../model/json.ts';
import { DIRECTORY_FRESH_MS } from '../../sales/accounts/advertiser-directory.ts';
import { insertAdvertiser, updateAdvertiser } from '../../store/advertisers.ts';
import { transaction } from '../../store/database.ts';
import { advertiserOf, editableAdvertiser, listAdvertisers } from '../advertisers.ts';
import { Problem, readOnly } from '../http/problem.ts';
import { pageOf, paging, reference } from './fields.ts';
import { route } from './route.ts';

const { id, name, adServerId, sandbox, creditLimits } = advertiserSpec.shape;

function inWords(value: string | boolean | CreditLimitSpec[] | null): string {
  if (!Array.isArray(value)) return String(value ?? 'unset');
  return value.map(({ amount, currency }) => `${amount} ${currency}`).join(' and ') || 'unset';
}

/** Waited for before answering, so that no replica acts on what was true before once the caller has been told. */
export const allReplicasKnow = (): Promise<void> => sleep(DIRECTORY_FRESH_MS + 1);

export const advertiserRoutes = {
  'GET /advertisers': route(
    'Viewer',
    { ...paging, search: reference.optional() },
    async ({ agent }, { cursor, limit, search }) => {
      const found = await listAdvertisers(agent, { search, after: cursor, limit: limit + 1 });
      return pageOf(found, limit, (advertiser) => advertiser.id);
    },
  ),

  'GET /advertisers/:id': route('Viewer', { id }, ({ agent }, input) => advertiserOf(agent, input.id)),

  'POST /advertisers': route(
    'Admin',
    { id, name, adServerId, sandbox, creditLimits },
    async ({ agent, record }, input) => {
      if (agent.config.advertisers.some((declared) => declared.id === input.id))
        throw readOnly(`Advertiser ${input.id}`);
      await transaction(agent.db, async (tx) => {
        if (!(await insertAdvertiser(tx, { ...input, disabled: false })))
          throw new Problem(409, `The id ${input.id} is taken.`);
        await record(tx, 'advertiser.created', {
          advertiserId: input.id,
          summary: input.name,
          sandbox: input.sandbox,
          creditLimits: input.creditLimits,
        });
      });
      return advertiserOf(agent, input.id);
    },
  ),

  // Not `sandbox`: that would move the advertiser away from all that it has booked.
  'PATCH /advertisers/:id': route(
    'Admin',
    {
      id,
      name: name.optional(),
      adServerId: adServerId.nullable(),
      disabled: z.boolean().optional(),
      creditLimits,
    },
    async ({ agent, record }, { id: advertiserId, ...changes }) => {
      const before = await editableAdvertiser(agent, advertiserId);
      const changed = Object.entries(changes).filter(
        ([field, value]) =>
          !sameJson(value, before[field as keyof typeof changes] ?? (field === 'creditLimits' ? [] : null)),
      );
      if (changed.length === 0) return before;
      await transaction(agent.db, async (tx) => {
        await updateAdvertiser(tx, advertiserId, changes);
        const summary = `${before.name}: ${changed.map(([field, value]) => `${field} is ${inWords(value)}`).join(', ')}`;
        await record(tx, 'advertiser.updated', { advertiserId, changes, summary });
      });
      await allReplicasKnow();
      return advertiserOf(agent, advertiserId);
    },
  ),
};
