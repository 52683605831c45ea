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

export const currency = z
  .string()
  .length(3)
  .regex(/^[A-Z]{3}$/, 'must be an ISO 4217 code such as USD');

/** Whole currency units, as people write them. The agent turns it into exact money on arrival. */
export const amount = z.number().min(0).max(1e12);

export const cidr = z
  .string()
  .max(43)
  .regex(/^[0-9a-fA-F:.]+\/\d{1,3}$/, 'must be a CIDR range such as 203.0.113.0/24');

export const secretRef = z.strictObject({
  name: objectName.describe("Name of a Secret in the resource's namespace."),
  key: text(253).describe('Key within the Secret.'),
});
export type SecretRef = z.infer<typeof secretRef>;
