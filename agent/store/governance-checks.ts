import type { Generated, Insertable } from 'kysely';
import type { Database } from './database.ts';

interface GovernanceCheckTable {
  id: string;
  media_buy_id: string;
  agent_url: string;
  plan_id: string;
  check_id: string | null;
  verdict: string;
  presented_context: string | null;
  issued_context: string | null;
  created_at: Generated<Date>;
}

declare module './database.ts' {
  interface Tables {
    governance_checks: GovernanceCheckTable;
  }
}

export async function insertGovernanceCheck(
  db: Database,
  check: Insertable<GovernanceCheckTable>,
): Promise<void> {
  await db.insertInto('governance_checks').values(check).execute();
}

/** The plan and token of the last check that this agent approved for a buy. */
export async function selectLastApproval(
  db: Database,
  mediaBuyId: string,
  agentUrl: string,
): Promise<{ planId: string; context?: string } | undefined> {
  const row = await db
    .selectFrom('governance_checks')
    .selectAll()
    .where('media_buy_id', '=', mediaBuyId)
    .where('agent_url', '=', agentUrl)
    .where('verdict', '=', 'approved')
    .orderBy('id', 'desc')
    .limit(1)
    .executeTakeFirst();
  return row && { planId: row.plan_id, context: row.issued_context ?? row.presented_context ?? undefined };
}
