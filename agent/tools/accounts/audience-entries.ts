import type { Member } from '../../model/audience.ts';
import { AdcpError } from '../../model/errors.ts';
import type { Body } from '../../model/json.ts';
import type { Call } from '../tool.ts';
import { handOver } from './hand-over.ts';
import { ownerOf } from './synced-list.ts';

export interface AudienceEntry {
  audience_id: string;
  name?: string;
  add?: Member[];
  remove?: Member[];
  delete?: boolean;
}

/** A member that is both added and removed is removed. */
export function additionsOf({ add = [], remove = [] }: AudienceEntry): Member[] {
  const removed = new Set(remove.map((member) => member.external_id));
  return add.filter((member) => !removed.has(member.external_id));
}

export const failedEntry = ({ audience_id }: AudienceEntry, { wire }: AdcpError): Body => ({
  audience_id,
  action: 'failed',
  errors: [wire],
});

const NOT_TAKEN = new AdcpError(
  'SERVICE_UNAVAILABLE',
  'The ad server did not take this audience. Send it again, with a new idempotency_key.',
);

/**
 * Gives the entries to the ad server in order, up to the first that fails. What it took by then cannot be taken
 * back, so this throws only when it took nothing.
 */
export async function handOverEntries(
  call: Call,
  entries: AudienceEntry[],
): Promise<{ taken: AudienceEntry[]; failures: Body[] }> {
  const { accountId } = ownerOf(call);
  for (const [index, entry] of entries.entries()) {
    const { audience_id: id, name, remove = [], delete: deleted = false } = entry;
    const audience = { id, accountId, name, add: additionsOf(entry), remove, deleted };
    try {
      await handOver(call, 'syncAudience', call.buyer.sandbox, (server, use) =>
        server.syncAudience!(use, audience),
      );
    } catch (err) {
      if (index === 0) throw err;
      call.agent.log.warn({ err, audienceId: id }, 'The ad server did not take an audience.');
      const failures = entries
        .slice(index)
        .map((left) => failedEntry(left, left === entry && err instanceof AdcpError ? err : NOT_TAKEN));
      return { taken: entries.slice(0, index), failures };
    }
  }
  return { taken: entries, failures: [] };
}
