import http from 'node:http';
import https from 'node:https';
// Only the module that reads credentials: the package's own requests open a TLS connection each.
import { KubeConfig } from '@kubernetes/client-node/dist/config.js';

export interface RawRequest {
  method: string;
  path: string;
  headers: Record<string, string>;
  body?: string;
  signal: AbortSignal;
}

/** Short enough to follow a rotated token or certificate, long enough not to read files on every request. */
const CREDENTIALS_MS = 10_000;

/** As kubectl finds it: KUBECONFIG, then ~/.kube/config, then the pod's service account. */
export function loadKubeConfig({ file, context }: { file?: string; context?: string } = {}): KubeConfig {
  const config = new KubeConfig();
  if (file) config.loadFromFile(file);
  else config.loadFromDefault();
  if (context) config.setCurrentContext(context);
  if (context && !config.getContextObject(context))
    throw new Error(`The kubeconfig has no context ${context}.`);
  // With nothing to load, the library makes up a server on localhost.
  if (!config.getCurrentCluster() || config.getCurrentContext() === 'loaded-context')
    throw new Error('No cluster is configured. Set KUBECONFIG, or run this in a pod.');
  return config;
}

/** Authenticated requests to one API server, over connections that are kept. */
export class Connection {
  readonly server: string;
  readonly #config: KubeConfig;
  readonly #transport: typeof http | typeof https;
  readonly #pool: http.Agent;
  #credentials?: { options: Promise<https.RequestOptions>; until: number };

  constructor(config: KubeConfig) {
    this.#config = config;
    this.server = config.getCurrentCluster()?.server.replace(/\/+$/, '') ?? '';
    this.#transport = this.server.startsWith('https:') ? https : http;
    // An agent pools by certificate, so a rotated one gets fresh connections.
    this.#pool = new this.#transport.Agent({ keepAlive: true, keepAliveMsecs: 15_000, timeout: 60_000 });
  }

  async send({ method, path, headers, body, signal }: RawRequest): Promise<http.IncomingMessage> {
    const credentials = await this.#currentCredentials();
    const options = {
      ...credentials,
      method,
      signal,
      headers: Object.assign({}, credentials.headers, headers),
    };
    return new Promise((resolve, reject) => {
      this.#transport
        .request(this.server + path, options, resolve)
        .on('error', reject)
        .end(body);
    });
  }

  close(): void {
    this.#pool.destroy();
  }

  #currentCredentials(): Promise<https.RequestOptions> {
    if (!this.#credentials || this.#credentials.until < performance.now())
      this.#credentials = { options: this.#readCredentials(), until: performance.now() + CREDENTIALS_MS };
    return this.#credentials.options;
  }

  async #readCredentials(): Promise<https.RequestOptions> {
    const options: https.RequestOptions = {};
    await this.#config.applyToHTTPSOptions(options);
    return this.#config.getCurrentCluster()?.proxyUrl ? options : { ...options, agent: this.#pool };
  }
}
