import { z } from 'zod';
import { objectName, secretRef, text } from '../fields.ts';
import { exactlyOneOf, rule, uniqueBy } from '../rule.ts';

export const stringMap = z.record(z.string(), z.string());

const quantities = z.record(z.string(), z.union([z.string(), z.int()]));
const replicas = z.int().min(1).max(100);
const OPERATORS_VARIABLES =
  '^(AVAILS_(CONFIG|CREDENTIALS|AGENT_ROLE|TERMINATION_LOG)|DATABASE_(DIRECT_)?URL)$';

const variable = z
  .strictObject({
    name: z
      .string()
      .max(128)
      .regex(/^[A-Za-z_][A-Za-z0-9_]*$/, 'must be the name of an environment variable')
      .check(
        rule({
          message: 'the operator sets this variable',
          cel: `!self.matches('${OPERATORS_VARIABLES}')`,
          holds: (name) => !new RegExp(OPERATORS_VARIABLES).test(name),
        }),
      )
      .describe("The variable's name."),
    value: z.string().max(8192).optional().describe('Its value.'),
    valueFrom: z
      .strictObject({ secretKeyRef: secretRef.describe('A key of a Secret. A change rolls the pods.') })
      .optional()
      .describe('Where its value is kept.'),
  })
  .check(exactlyOneOf(['value', 'valueFrom']));

const toleration = z.strictObject({
  key: text(317).optional().describe("The taint's key."),
  operator: z.enum(['Equal', 'Exists']).optional().describe('How the value is compared.'),
  value: z.string().max(63).optional().describe("The taint's value."),
  effect: z.enum(['NoSchedule', 'PreferNoSchedule', 'NoExecute']).optional().describe("The taint's effect."),
  tolerationSeconds: z.int().optional().describe('Seconds for which NoExecute is tolerated.'),
});

const autoscaling = z
  .strictObject({
    minReplicas: replicas.default(2).describe('The fewest pods.'),
    maxReplicas: replicas.describe('The most pods.'),
    targetCpuMillis: z
      .int()
      .min(10)
      .max(4000)
      .default(600)
      .describe('CPU per pod to aim at, in thousandths of a core.'),
  })
  .check(
    rule({
      message: 'maxReplicas must be at least minReplicas',
      cel: 'self.maxReplicas >= self.minReplicas',
      holds: ({ minReplicas, maxReplicas }) => maxReplicas >= minReplicas,
    }),
  );

export const workloadSpec = z
  .strictObject({
    replicas: replicas
      .optional()
      .describe('Agent pods. Left out: one. An autoscaler or `kubectl scale` overrides it until it changes.'),
    autoscaling: autoscaling.optional().describe('Create a HorizontalPodAutoscaler.'),
    resources: z
      .strictObject({
        requests: quantities.optional().describe('Resources reserved.'),
        limits: quantities.optional().describe('Resources allowed.'),
      })
      .optional()
      .describe("The container's resources. Left out: 50m and 128Mi reserved, 256Mi allowed."),
    spread: z
      .enum(['Preferred', 'Required'])
      .optional()
      .describe('Whether spreading pods evenly over nodes is preferred (the default) or required.'),
    podLabels: stringMap.optional().describe('Labels for the agent and migration pods.'),
    podAnnotations: stringMap.optional().describe('Annotations for the agent and migration pods.'),
    nodeSelector: stringMap.optional().describe('Labels that a node must have.'),
    tolerations: z.array(toleration).max(32).optional().describe('Taints that the pods tolerate.'),
    serviceAccountName: objectName
      .optional()
      .describe('A service account, from those that the chart allows. Its API token is never mounted.'),
    imagePullSecrets: z
      .array(z.strictObject({ name: objectName.describe('Name of a Secret with registry credentials.') }))
      .max(8)
      .check(uniqueBy('name'))
      .optional()
      .describe('Credentials for pulling the image.'),
    env: z
      .array(variable)
      .max(64)
      .check(uniqueBy('name'))
      .optional()
      .describe('Extra environment variables.'),
    migration: z
      .strictObject({
        podAnnotations: stringMap
          .optional()
          .describe('Annotations for the migration pod alone, such as one that turns off a mesh sidecar.'),
        deadlineSeconds: z
          .int()
          .min(1)
          .max(86_400)
          .optional()
          .describe('Seconds after which the Job fails. Left out: 900.'),
      })
      .optional()
      .describe('The migration Job.'),
  })
  .check(
    rule({
      message: 'set replicas or autoscaling, not both',
      cel: '!(has(self.replicas) && has(self.autoscaling))',
      holds: (workload) => !(workload.replicas && workload.autoscaling),
    }),
  );
