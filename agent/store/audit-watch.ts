import pg from 'pg';
import type { Logger } from '../../telemetry/logger.ts';

const RECONNECT_MS = 2000;

/** Tells subscribers when any replica has added to the audit chain. It holds a connection only while it has some. */
export class ChainWatch {
  private readonly url: string;
  private readonly log: Logger;
  private readonly subscribers = new Set<() => void>();
  private client?: pg.Client;

  constructor(directUrl: string, log: Logger) {
    this.url = directUrl;
    this.log = log;
  }

  /** Returns the function that unsubscribes. */
  subscribe(subscriber: () => void): () => void {
    this.subscribers.add(subscriber);
    this.connect();
    return () => {
      this.subscribers.delete(subscriber);
      if (this.subscribers.size === 0) this.disconnect();
    };
  }

  private connect(): void {
    if (this.client || this.subscribers.size === 0) return;
    const client = new pg.Client({
      connectionString: this.url,
      connectionTimeoutMillis: 5000,
      keepAlive: true,
      application_name: 'avails-activity-stream',
    });
    const wake = (): void => this.subscribers.forEach((subscriber) => subscriber());
    const lost = (err: unknown): void => {
      if (this.client !== client) return;
      this.log.warn({ err }, 'The activity stream lost its connection to the database.');
      this.disconnect();
      setTimeout(() => this.connect(), RECONNECT_MS).unref();
    };
    this.client = client.on('notification', wake).on('error', lost);
    // Woken once it listens, for whatever was added until then.
    client
      .connect()
      .then(() => client.query('LISTEN avails_audit'))
      .then(wake, lost);
  }

  private disconnect(): void {
    this.client?.end().catch(() => {});
    this.client = undefined;
  }
}
