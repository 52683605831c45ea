import type { ReactNode } from 'react';
import { inWords } from '../format.ts';

export type Tone = 'good' | 'warn' | 'bad' | 'info' | 'plain';

const STATUSES: Record<Tone, string[]> = {
  good: ['active', 'approved', 'delivered', 'on_sale', 'live', 'on_pace'],
  warn: [
    'waiting',
    'paused',
    'pending_review',
    'pending_approval',
    'suspended',
    'payment_required',
    'medium',
    'behind',
    'retrying',
  ],
  bad: ['rejected', 'failed', 'revoked', 'disabled', 'high', 'critical', 'not_sellable', 'given_up'],
  info: ['pending', 'pending_start', 'pending_creatives', 'booking', 'processing', 'sandbox', 'ahead'],
  plain: [],
};

export function Status({ status }: { status: string }): ReactNode {
  const [tone = 'plain'] = Object.entries(STATUSES).find(([, statuses]) => statuses.includes(status)) ?? [];
  return <span className={`badge ${tone}`}>{inWords(status)}</span>;
}

export const Sandbox = ({ of }: { of: { sandbox: boolean } }): ReactNode =>
  of.sandbox && <Status status="sandbox" />;

export const Source = ({ of }: { of: { source: 'yaml' | 'console' } }): ReactNode => (
  <span className="muted">{of.source === 'yaml' ? 'YAML, read-only' : 'Console'}</span>
);
