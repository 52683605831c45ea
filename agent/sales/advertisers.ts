import { hashToken } from '../../crds/credentials.ts';
import type { Agent } from '../agent.ts';

export interface Advertiser {
  id: string;
  name: string;
  adServerId?: string;
  sandbox: boolean;
}

export type TokenVerdict =
  | { advertiser: Advertiser; refused?: undefined }
  | { refused: 'invalid_token' | 'revoked_token' | 'expired_token'; advertiser?: Advertiser };

/** From YAML, or else from the console. Not for use inside a transaction. */
export async function findAdvertiser(agent: Agent, id: string): Promise<Advertiser | undefined> {
  return agent.config.advertisers.find((advertiser) => advertiser.id === id);
}

export async function judgeToken(agent: Agent, token: string): Promise<TokenVerdict> {
  const hash = hashToken(token);
  const known = agent.credentials().advertisers.find((candidate) => candidate.hash === hash);
  const advertiser = known && (await findAdvertiser(agent, known.advertiserId));
  if (!known || !advertiser) return { refused: 'invalid_token' };
  if (known.expiresAt && Date.parse(known.expiresAt) <= Date.now())
    return { refused: 'expired_token', advertiser };
  return { advertiser };
}
