import type { Agent } from '../../agent.ts';
import { principalOf } from '../../model/audit.ts';
import type { Buyer } from '../../model/buyer.ts';

interface Owned {
  id: string;
  advertiserId: string;
  accountId?: string;
  sandbox: boolean;
}

/** An advertiser sees what is its own, and when it names an account, only that account's. */
export function owns({ advertiser, account }: Buyer, object: Owned): boolean {
  if (object.advertiserId !== advertiser.id || (advertiser.sandbox && !object.sandbox)) return false;
  return (
    !account || (object.accountId ? object.accountId === account.id : object.sandbox === account.sandbox)
  );
}

/** Raises the violation when the object is another advertiser's. The caller then answers as for a missing one. */
export function reportForeign(
  agent: Agent,
  { advertiser, source }: Buyer,
  kind: string,
  { id, advertiserId }: Pick<Owned, 'id' | 'advertiserId'>,
): void {
  if (advertiserId !== advertiser.id)
    agent.audit.violation({
      type: 'foreign_object',
      principal: principalOf(advertiser),
      source,
      object: { kind, id },
    });
}
