import { randomBytes } from 'node:crypto';
import type { KubeClient } from './client.ts';
import { EVENT } from './kinds.ts';
import { microTime } from './object.ts';
import type { Kind } from './object.ts';

export interface Notice {
  type: 'Normal' | 'Warning';
  reason: string;
  message: string;
}

const MAX_NOTE_BYTES = 1024;

export async function recordEvent(
  client: KubeClient,
  reporter: { controller: string; instance: string },
  { apiVersion, kind }: Kind,
  { namespace, name, uid }: { namespace: string; name: string; uid: string },
  { type, reason, message }: Notice,
): Promise<void> {
  const { read } = new TextEncoder().encodeInto(message, new Uint8Array(MAX_NOTE_BYTES));
  const event = {
    metadata: { namespace, name: `${name}.${randomBytes(8).toString('hex')}` },
    regarding: { apiVersion, kind, namespace, name, uid },
    eventTime: microTime(),
    reportingController: reporter.controller,
    reportingInstance: reporter.instance,
    action: 'Reconcile',
    note: message.slice(0, read),
    type,
    reason,
  };
  await client.create(EVENT, event);
}
