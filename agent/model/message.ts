import type { WebhookTarget } from './task.ts';

export const CHANNELS = ['webhook', 'slack'] as const;
export type Channel = (typeof CHANNELS)[number];
export type DeliveryState = 'pending' | 'delivered' | 'dead';

export interface Message {
  channel: Channel;
  kind: string;
  /** Messages of one lane are sent in order. */
  lane: string;
  advertiserId?: string;
  mediaBuyId?: string;
  url?: string;
  /** `token` is A2A's, which travels in a header. */
  credentials?: Pick<WebhookTarget, 'authentication' | 'token'>;
  /** The exact text to send, so that every retry carries the same event. */
  body: string;
  /** The fields that all of its webhook activity records share. */
  activity?: Record<string, unknown>;
}

export interface Attempt {
  firedAt: string;
  durationMs: number;
  status: 'success' | 'failed' | 'timeout' | 'connection_error';
  httpStatus?: number;
  /** Our own words, never the receiver's. */
  error?: string;
}

/** A message as people may see it: no body, no credentials, and no secret part of its URL. */
export interface Delivery extends Pick<
  Message,
  'channel' | 'kind' | 'advertiserId' | 'mediaBuyId' | 'url' | 'activity'
> {
  id: string;
  state: DeliveryState;
  /** Oldest first. */
  attempts: Attempt[];
  createdAt: string;
}

/** Buyers keep tokens in the query and in the path. */
export function redactUrl(url: string): string {
  const { origin, pathname } = new URL(url);
  return (
    origin +
    pathname.replaceAll(/[^/]{20,}/g, (segment) => (/^[a-z_-]+$/.test(segment) ? segment : 'redacted'))
  );
}
