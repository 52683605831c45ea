import type { Manifest } from '../kube/object.ts';
import { PUBLIC_PORT } from './deployment.ts';
import { ownedMetadata, selectorOf } from './metadata.ts';
import type { LiveTenant } from './metadata.ts';
import { agentName, consoleName } from './names.ts';

export type WithSpec = Manifest & { spec: object };

/** Routes name what they let in, which keeps /health inside the cluster. */
const BUYER_PATHS = ['/mcp', '/a2a', '/api/v1', '/previews', '/.well-known'];
const CONSOLE_PATHS = ['/admin', '/api/activity-stream'];

interface Site {
  name: string;
  host: string;
  paths: string[];
  isConsole: boolean;
}

const hostOf = (url: string | undefined): string | undefined =>
  URL.parse(url ?? '')?.hostname.replace(/\.$/, '');

/** The hosts of a tenant's url and of its console, and what each serves. */
export function sitesOf({ metadata: { name }, spec }: LiveTenant): Site[] {
  const [host, consoleHost = host] = [hostOf(spec.url), hostOf(spec.console.url)];
  const apart = consoleHost !== host;
  const paths = apart ? BUYER_PATHS : [...BUYER_PATHS, ...CONSOLE_PATHS];
  return [
    ...(host ? [{ name: agentName(name), host, paths, isConsole: false }] : []),
    ...(consoleHost && apart
      ? [{ name: consoleName(name), host: consoleHost, paths: CONSOLE_PATHS, isConsole: true }]
      : []),
  ];
}

export const urlOf = ({ metadata: { name, namespace }, spec }: LiveTenant): string =>
  spec.url?.replace(/\/+$/, '') ?? `http://${agentName(name)}.${namespace}.svc:${PUBLIC_PORT}`;

export const renderService = (tenant: LiveTenant): WithSpec => ({
  metadata: ownedMetadata(tenant, agentName(tenant.metadata.name), 'agent'),
  spec: {
    selector: selectorOf(tenant, 'agent'),
    ports: [{ name: 'http', port: PUBLIC_PORT, targetPort: 'http', protocol: 'TCP', appProtocol: 'http' }],
  },
});

/** ingress-nginx refuses a dot in a Prefix path. Other controllers read ImplementationSpecific as exact. */
const pathTypeOf = (path: string, className = ''): string =>
  path.includes('.') && className.includes('nginx') ? 'ImplementationSpecific' : 'Prefix';

export function renderIngresses(tenant: LiveTenant): WithSpec[] {
  const { ingress } = tenant.spec.expose ?? {};
  if (!ingress) return [];
  const backend = { service: { name: agentName(tenant.metadata.name), port: { number: PUBLIC_PORT } } };
  const sites = sitesOf(tenant);
  const hostsBySecret = Map.groupBy(
    sites,
    ({ isConsole }) => (isConsole ? ingress.consoleTlsSecretName : undefined) ?? ingress.tlsSecretName,
  );
  const tls = [...hostsBySecret].flatMap(([secretName, secured]) =>
    secretName ? [{ secretName, hosts: secured.map(({ host }) => host) }] : [],
  );
  const rules = sites.map(({ host, paths }) => ({
    host,
    http: { paths: paths.map((path) => ({ path, pathType: pathTypeOf(path, ingress.className), backend })) },
  }));
  return [
    {
      metadata: {
        ...ownedMetadata(tenant, agentName(tenant.metadata.name), 'agent'),
        annotations: ingress.annotations,
      },
      spec: { ingressClassName: ingress.className, tls: tls.length > 0 ? tls : undefined, rules },
    },
  ];
}

export function renderHttpRoutes(tenant: LiveTenant): WithSpec[] {
  const { httpRoute } = tenant.spec.expose ?? {};
  if (!httpRoute) return [];
  return sitesOf(tenant).map(({ name, host, paths, isConsole }) => ({
    metadata: ownedMetadata(tenant, name, 'agent'),
    spec: {
      parentRefs: (isConsole ? httpRoute.consoleParentRefs : undefined) ?? httpRoute.parentRefs,
      hostnames: [host],
      rules: [
        {
          matches: paths.map((value) => ({ path: { type: 'PathPrefix', value } })),
          backendRefs: [{ name: agentName(tenant.metadata.name), port: PUBLIC_PORT }],
        },
      ],
    },
  }));
}
