import type { Disagreement, ScanPage } from '../../agent/admin/types.ts';
import { messageOf } from '../../agent/model/errors.ts';
import { UsageError } from '../errors.ts';
import { adminClient } from './admin-client.ts';
import type { AdminClient } from './admin-client.ts';
import { formatReport, outcomeLine } from './format.ts';
import type { Outcome, Report } from './format.ts';

export interface ReconcileFlags {
  url?: string;
  token?: string;
  adopt?: string[];
  stop?: string[];
  adoptAll?: boolean;
  stopAll?: boolean;
  set?: Record<string, string>;
  ours?: boolean;
  json?: boolean;
}

type Wanted = Pick<Outcome, 'id' | 'action'>;

async function scanAll(admin: AdminClient): Promise<Omit<Report, 'actions'>> {
  const pages = [await admin<ScanPage>('/reconcile', {})];
  for (let next = pages[0]?.next; next; next = pages.at(-1)?.next)
    pages.push(await admin<ScanPage>('/reconcile', { cursor: next }));
  return {
    findings: pages.flatMap(({ items }) => items),
    checked: pages.reduce((total, { checked }) => total + checked, 0),
    unchecked: pages.flatMap(({ unchecked }) => unchecked),
    blindSpot: pages[0]?.blindSpot,
    otherTenants: pages[0]?.otherTenants ?? 0,
  };
}

/** A buy's changed terms come first, since adopting a line or a creative has them adopted too. */
function allOf(findings: Disagreement[], action: Wanted['action']): Wanted[] {
  return findings
    .filter(
      ({ actions, unproven, needs }) =>
        actions.includes(action) && !unproven && (action === 'stop' || needs.length === 0),
    )
    .toSorted((a, b) => Number(b.kind === 'changed') - Number(a.kind === 'changed'))
    .map(({ id }) => ({ id, action }));
}

async function wantedBy(admin: AdminClient, flags: ReconcileFlags): Promise<Wanted[]> {
  const { adopt = [], stop = [], adoptAll, stopAll, set, ours } = flags;
  if (set && adopt.length !== 1) throw new UsageError('--set goes with --adopt and one finding.');
  if (ours && adopt.length + stop.length === 0)
    throw new UsageError('--ours goes with findings named by --adopt or --stop.');
  if (adopt.some((id) => stop.includes(id)))
    throw new UsageError('A finding is adopted or stopped, not both.');
  if (adoptAll || stopAll) return allOf((await scanAll(admin)).findings, adoptAll ? 'adopt' : 'stop');
  return [
    ...stop.map((id) => ({ id, action: 'stop' as const })),
    ...adopt.map((id) => ({ id, action: 'adopt' as const })),
  ];
}

async function act(
  admin: AdminClient,
  { id, action }: Wanted,
  { ours, set }: ReconcileFlags,
): Promise<Outcome> {
  const body = { ours, facts: action === 'adopt' ? set : undefined };
  try {
    const { applied } = await admin<{ applied: boolean }>(
      `/reconcile/${encodeURIComponent(id)}/${action}`,
      body,
    );
    return { id, action, result: applied ? 'done' : 'queued' };
  } catch (error) {
    return { id, action, result: 'failed', error: messageOf(error) };
  }
}

export async function reconcile(flags: ReconcileFlags): Promise<void> {
  const admin = adminClient(flags);
  const actions: Outcome[] = [];
  for (const wanted of await wantedBy(admin, flags)) actions.push(await act(admin, wanted, flags));
  const left = await scanAll(admin).catch((error: unknown) => {
    // What was done must be told even so.
    throw new Error([...actions.map(outcomeLine), messageOf(error)].join('\n'));
  });
  const ok = left.findings.length === 0 && left.unchecked.length === 0 && !left.blindSpot;
  console.log(flags.json ? JSON.stringify({ ok, ...left, actions }) : formatReport({ ...left, actions }));
  process.exitCode = actions.some(({ result }) => result === 'failed') ? 1 : ok ? 0 : 3;
}
