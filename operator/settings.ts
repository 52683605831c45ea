import { z } from 'zod';
import { RELEASE } from '../crds/release.ts';
import { digest } from './render/digest.ts';

const names = z.array(z.string().min(1)).default([]);

/** What the chart tells the operator. */
export const settingsSchema = z.strictObject({
  /** Of the Lease, the rollout's ConfigMap and the operator's service account. */
  name: z.string().min(1).default('avails'),
  namespace: z.string().min(1),
  /** Empty: all of them. */
  watchNamespaces: names,
  /** Left out: the uid of kube-system. */
  installationId: z.string().min(1).optional(),
  concurrency: z.int().min(1).default(8),
  logLevel: z.enum(['debug', 'info', 'warn', 'error']).default('info'),
  postgres: z
    .strictObject({
      adminUrlFile: z.string(),
      /** Where the file comes from, for messages. */
      source: z.string(),
      caFile: z.string().optional(),
    })
    .optional(),
  agent: z.strictObject({
    image: z.string().min(1),
    imagePullPolicy: z.enum(['Always', 'IfNotPresent', 'Never']).optional(),
    imagePullSecrets: names,
    env: z.record(z.string(), z.string()).default({}),
  }),
  policy: z
    .strictObject({
      allowedImages: names,
      allowedServiceAccounts: names,
      allowedIngressAnnotations: names,
      /** In the operator's namespace. */
      reservedSecrets: names,
      reservedServiceAccounts: names,
    })
    .prefault({}),
  rollout: z
    .strictObject({
      maxConcurrent: z.int().min(1).default(5),
      soakSeconds: z.int().min(0).default(120),
      deadlineSeconds: z.int().min(1).default(1800),
      paused: z.boolean().default(false),
    })
    .prefault({}),
});
export type Settings = z.infer<typeof settingsSchema>;

export function parseSettings(json: string): Settings {
  const { data, error } = settingsSchema.safeParse(JSON.parse(json));
  if (!data) throw new Error(`The operator's settings are wrong.\n${z.prettifyError(error)}`);
  return data;
}

/** Covers all, other than the image, by which upgrading the operator can change a tenant's pods. */
export const revisionOf = ({ agent: { image: _, ...agent } }: Settings): string =>
  `${RELEASE}-${digest(agent)}`;
