import { z } from 'zod';

export const API_GROUP = 'avails.dev';
export const API_VERSION = `${API_GROUP}/v1`;

export const text = (maxLength: number): z.ZodString => z.string().min(1).max(maxLength);

export const id = z
  .string()
  .max(128)
  .regex(
    /^[A-Za-z0-9][A-Za-z0-9_.-]*$/,
    'must be letters, digits, "_", "." and "-", starting with a letter or digit',
  );

export const objectName = z
  .string()
  .max(253)
  .regex(
    /^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$/,
    'must be a Kubernetes name: lower-case letters, digits, "-" and "."',
  );

export const httpUrl = z
  .string()
  .max(2048)
  .regex(/^https?:\/\/[^\s/]+\S*$/, 'must be an http or https URL');

export const origin = z
  .string()
  .max(2048)
  .regex(/^https?:\/\/[^\s/?#@]+\/?$/, 'must be an origin such as https://sales.example.com, with no path');

function isTimeZone(name: string): boolean {
  try {
    // Intl takes offsets too, but they know no daylight saving, and PostgreSQL reads their sign the other way.
    return /^[A-Za-z]/.test(new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions().timeZone);
  } catch {
    return false;
  }
}

export const timeZone = text(64).refine(isTimeZone, 'must be an IANA time zone such as Europe/Vienna');

export const currency = z
  .string()
  .length(3)
  .regex(/^[A-Z]{3}$/, 'must be an ISO 4217 code such as USD');

/** Whole currency units, as people write them. The agent turns it into exact money on arrival. */
export const amount = z.number().min(0).max(1e12);

const NOT_CIDR = 'must be a CIDR range such as 203.0.113.0/24';

export const cidr = z
  .string()
  .max(43)
  .regex(/^[0-9a-fA-F:.]+\/\d{1,3}$/, { message: NOT_CIDR, abort: true })
  .refine((range) => [z.cidrv4(), z.cidrv6()].some((family) => family.safeParse(range).success), NOT_CIDR);

export const secretRef = z.strictObject({
  name: objectName.describe("Name of a Secret in the resource's namespace."),
  key: text(253).describe('Key within the Secret.'),
});
export type SecretRef = z.infer<typeof secretRef>;
