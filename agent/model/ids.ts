import { randomUUIDv7 } from 'node:crypto';

/** Sorts by time of creation, which keeps inserts at the end of an index and gives lists their order. */
export const newId = (prefix: string): string => `${prefix}_${randomUUIDv7().replaceAll('-', '')}`;

/** A sandbox caller may not choose such an id, which could hide a live object or pass for it in the audit trail. */
export const GENERATED_ID = /^[a-z]+_[0-9a-f]{32}$/;

/** The stored form of an id that a sandbox caller chose. No advertiser's id holds "~", so none can take another's. */
export const chosenId = (advertiserId: string, id: string): string => `${advertiserId}~${id}`;

/** An id as buyers know it. */
export const publicId = (id: string): string => id.slice(id.indexOf('~') + 1);
