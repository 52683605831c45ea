import type { Disagreement, ScanPage } from '../../agent/admin/types.ts';

export interface Outcome {
  id: string;
  action: 'adopt' | 'stop';
  result: 'done' | 'queued' | 'failed';
  error?: string;
}

export interface Report extends Omit<ScanPage, 'items' | 'next'> {
  /** What still disagrees, after any actions. */
  findings: Disagreement[];
  actions: Outcome[];
}

/** Names come from buyers and the ad server, and must not steer the terminal. */
const plain = (line: string): string => line.replaceAll(/[\p{Cc}\p{Bidi_Control}]/gu, ' ');

function findingLines({ id, summary, serving, actions, needs, obstacle, unproven }: Disagreement): string[] {
  return [
    `${id}${serving ? '  (serving)' : ''}`,
    `  ${summary}`,
    `  You can ${actions.map((action) => `--${action}`).join(' or ')} it.${obstacle ? ` ${obstacle}` : ''}`,
    ...needs.map(({ name, label }) => `  To adopt it: --set ${name}=...  ${label}`),
    ...(unproven ? ["  Nothing proves that it is this tenant's. If it is, add --ours."] : []),
    '',
  ];
}

export function outcomeLine({ id, action, result, error }: Outcome): string {
  if (result === 'failed') return `Could not ${action} ${id}: ${error}`;
  return result === 'queued'
    ? `Still working on ${id}`
    : `${action === 'adopt' ? 'Adopted' : 'Stopped'} ${id}`;
}

export function formatReport({
  findings,
  actions,
  checked,
  unchecked,
  blindSpot,
  otherTenants,
}: Report): string {
  const lines = [
    ...actions.map(outcomeLine),
    ...(actions.length > 0 ? [''] : []),
    ...findings.flatMap(findingLines),
    ...unchecked.map(({ mediaBuyId, reason }) => `Not checked: ${mediaBuyId}. ${reason}`),
    ...(blindSpot ? [`Not checked: ${blindSpot}`] : []),
    ...(otherTenants > 0 ? [`Left alone: ${otherTenants} order(s) of other tenants.`] : []),
    `${checked} media buy(s) compared, ${findings.length} finding(s).`,
  ];
  return lines.map(plain).join('\n');
}
