import { refuseReserved } from '../references.ts';
import { stalled } from '../outcome.ts';
import type { Run } from '../run.ts';

/** `*` stands for any text. */
const matchesAny = (patterns: string[], value: string): boolean =>
  patterns.some((pattern) =>
    new RegExp(
      `^${pattern
        .split('*')
        .map((part) => RegExp.escape(part))
        .join('.*')}$`,
    ).test(value),
  );

function requireAllowed(what: string, value: string | undefined, patterns: string[], setting: string): void {
  if (value !== undefined && !matchesAny(patterns, value))
    throw stalled('NotAllowed', `${what} ${value} is not among the chart's tenants.${setting}.`);
}

/** Whoever may create a Tenant must not gain, through the operator, what the platform team has not granted. */
export function checkPolicy(run: Run): void {
  const { policy, namespace } = run.operator.settings;
  const { image, workload, expose } = run.tenant.spec;
  const account = workload.serviceAccountName;
  requireAllowed('The image', image, policy.allowedImages, 'allowedImages');
  requireAllowed('The service account', account, policy.allowedServiceAccounts, 'allowedServiceAccounts');
  if (account && run.resource.namespace === namespace && policy.reservedServiceAccounts.includes(account))
    throw stalled('NotAllowed', `The service account ${account} belongs to the operator.`);
  for (const annotation of Object.keys(expose?.ingress?.annotations ?? {}))
    requireAllowed(
      'The Ingress annotation',
      annotation,
      policy.allowedIngressAnnotations,
      'allowedIngressAnnotations',
    );
  // The Secrets that the operator reads are checked as it reads them. These are read by others.
  const { tlsSecretName, consoleTlsSecretName } = expose?.ingress ?? {};
  for (const name of [
    tlsSecretName,
    consoleTlsSecretName,
    ...(workload.imagePullSecrets ?? []).map((ref) => ref.name),
  ])
    if (name) refuseReserved(run, name);
}
