import { z } from 'zod';
import { cidr, objectName, secretRef, text } from '../fields.ts';
import { rule } from '../rule.ts';
import { stringMap, workloadSpec } from './workload.ts';

const databaseSpec = z
  .strictObject({
    urlSecretRef: secretRef
      .optional()
      .describe('A PostgreSQL URL of your own. Left out, the operator creates a database.'),
    directUrlSecretRef: secretRef
      .optional()
      .describe('A second URL that bypasses a pooler, for migrations and LISTEN.'),
    ownerUrlSecretRef: secretRef
      .optional()
      .describe(
        "A direct URL of another role, for migrations alone. The agent's role then gets data access only.",
      ),
    caSecretRef: secretRef
      .optional()
      .describe("The certificate authority that signed the server's certificate."),
  })
  .check(
    rule({
      message: 'directUrlSecretRef, ownerUrlSecretRef and caSecretRef need urlSecretRef',
      cel: 'has(self.urlSecretRef) || !(has(self.directUrlSecretRef) || has(self.ownerUrlSecretRef) || has(self.caSecretRef))',
      holds: (database) =>
        !!database.urlSecretRef ||
        !(database.directUrlSecretRef ?? database.ownerUrlSecretRef ?? database.caSecretRef),
    }),
  );

const rotationSpec = z.strictObject({
  overlapSeconds: z
    .int()
    .min(0)
    .max(7_776_000)
    .default(3600)
    .describe('Seconds for which a replaced token or signing key still works. 0 revokes it at once.'),
  tokens: z
    .record(z.string(), text(64))
    .optional()
    .describe("By advertiser id, any text. Changing it replaces that advertiser's generated token."),
  adminToken: text(64).optional().describe('Any text. Changing it replaces the admin token.'),
  signingKey: text(64).optional().describe('Any text. Changing it replaces the key that signs webhooks.'),
});

const gateway = z.strictObject({
  name: objectName.describe('Name of the Gateway.'),
  namespace: objectName.optional().describe("Its namespace. Left out: the Tenant's."),
  sectionName: objectName.optional().describe('One of its listeners.'),
});

const exposeSpec = z.strictObject({
  ingress: z
    .strictObject({
      className: text(253).optional().describe('The IngressClass.'),
      tlsSecretName: objectName.optional().describe("A Secret with the host's certificate."),
      consoleTlsSecretName: objectName
        .optional()
        .describe("A Secret with the certificate of the console's own host. Left out: tlsSecretName."),
      annotations: stringMap.optional().describe('Annotations, from those that the chart allows.'),
    })
    .optional()
    .describe("Create an Ingress for the host of the tenant's url, and the console's."),
  httpRoute: z
    .strictObject({
      parentRefs: z.array(gateway).min(1).max(8).describe('The Gateways that serve buyers.'),
      consoleParentRefs: z
        .array(gateway)
        .min(1)
        .max(8)
        .optional()
        .describe("The Gateways that serve the console's own host. Left out: parentRefs."),
    })
    .optional()
    .describe("Create a Gateway API HTTPRoute for the host of the tenant's url, and the console's."),
});

const peers = z
  .array(
    z
      .strictObject({
        namespace: objectName.optional().describe("Pods in this namespace. Left out: the Tenant's."),
        podLabels: stringMap.optional().describe('Only pods with these labels.'),
        cidr: cidr.optional().describe('Addresses in this range, instead of pods.'),
      })
      .check(
        rule({
          message: 'cidr goes with neither namespace nor podLabels',
          cel: '!has(self.cidr) || !(has(self.__namespace__) || has(self.podLabels))',
          holds: (peer) => !peer.cidr || !(peer.namespace ?? peer.podLabels),
        }),
      ),
  )
  .max(32);
export type Peers = z.infer<typeof peers>;

/** The fields that only the operator reads. They never reach the agent's configuration. */
export const deploymentFields = {
  suspend: z.boolean().default(false).describe('Stop reconciling. What runs keeps running.'),
  deactivated: z.boolean().optional().describe('Stop the agent. Its data, tokens and keys are kept.'),
  deletionPolicy: z
    .enum(['Retain', 'Delete'])
    .default('Retain')
    .describe('What deleting the Tenant does to its database, tokens and keys.'),
  image: z
    .string()
    .max(512)
    .regex(/^[A-Za-z0-9][A-Za-z0-9_./:@-]*$/, 'must be an image reference')
    .optional()
    .describe(
      "Pin the agent to this image, from those that the chart allows. Left out, it follows the fleet's.",
    ),
  canary: z.boolean().optional().describe('Move to a new fleet image before the other tenants.'),
  database: databaseSpec.prefault({}).describe('Where the data lives.'),
  rotation: rotationSpec.prefault({}).describe('Replacing tokens and signing keys.'),
  workload: workloadSpec.prefault({}).describe("The agent's pods."),
  expose: exposeSpec.optional().describe('How buyers reach the agent from outside the cluster.'),
  networkPolicy: z
    .strictObject({
      from: peers.optional().describe('Who may reach the public port. Left out: anyone. Empty: no one.'),
      metricsFrom: peers.optional().describe('Who may reach the metrics port. Left out: no one.'),
    })
    .optional()
    .describe("Create a NetworkPolicy for traffic into the agent's pods."),
};
