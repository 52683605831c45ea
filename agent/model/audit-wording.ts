import type { AuditEntry } from './audit.ts';

const HEADLINES: Record<string, string> = {
  'approval.requested': 'Approval waiting',
  'approval.approved': 'Approved',
  'approval.rejected': 'Rejected',
  'media_buy.drifted': 'Media buy changed on the ad server',
  'media_buy.recovered': 'Media buy recovered from the ad server',
  'reconcile.adopted': 'Adopted from the ad server',
  'reconcile.stopped': 'Stopped on the ad server',
  'reconcile.retry_recognised': 'Retry matched to its order',
  'avails.warning': 'Inventory or credit needs a look',
  'adapter.updated': 'Ad server settings changed',
  'settings.updated': 'Tenant settings changed',
  'session.started': 'Signed in',
  'session.ended': 'Signed out',
  'session.refused': 'Sign-in refused',
  'violation.foreign_object': "Reached for another advertiser's object",
};

/** An operation in words, for Slack and the console: `media_buy.created` is "Media buy created". */
export function headlineOf({ operation }: Pick<AuditEntry, 'operation'>): string {
  if (!operation.includes('.')) return `Called ${operation}`;
  const words = HEADLINES[operation] ?? operation.replace(/^violation\./, '').replaceAll(/[._]/g, ' ');
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** The one line that says most about an entry, if its details have one. */
export function summaryOf({ details = {}, principal }: AuditEntry): string | undefined {
  const { summary, title, name, creativeId, productId, mediaBuyId } = details;
  const line = [summary, title, name, creativeId, productId, mediaBuyId].find(
    (value) => typeof value === 'string',
  );
  // Who did it is always shown beside this.
  return line?.startsWith(`${principal.name}: `) ? line.slice(principal.name.length + 2) : line;
}
