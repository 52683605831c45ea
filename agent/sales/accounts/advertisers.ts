import { hashToken } from '../../../crds/credentials.ts';
import type { TokenHash } from '../../../crds/credentials.ts';
import { perAgent } from '../../agent.ts';
import type { Agent } from '../../agent.ts';
import type { Advertiser } from '../../model/buyer.ts';
import { AdvertiserDirectory } from './advertiser-directory.ts';

export type TokenVerdict =
  | { advertiser: Advertiser; refused?: undefined }
  | { refused: 'invalid_token' | 'revoked_token' | 'expired_token'; advertiser?: Advertiser };

const directoryOf = perAgent(({ db }) => new AdvertiserDirectory(db));
const declaredOf = perAgent(
  ({ config }) => new Map(config.advertisers.map((declared) => [declared.id, declared])),
);

export const hasExpired = ({ expiresAt }: Pick<TokenHash, 'expiresAt'>): boolean =>
  expiresAt !== undefined && Date.parse(expiresAt) <= Date.now();

/** From YAML, or else from the console. Not for use inside a transaction. */
export async function findAdvertiser(agent: Agent, id: string): Promise<Advertiser | undefined> {
  return declaredOf(agent).get(id) ?? directoryOf(agent).find(({ advertisers }) => advertisers.get(id));
}

async function judgeStoredToken(agent: Agent, hash: string): Promise<TokenVerdict> {
  const found = await directoryOf(agent).find(({ tokens, advertisers }) => {
    const token = tokens.get(hash);
    const advertiser = token && advertisers.get(token.advertiserId);
    return advertiser && { token, advertiser };
  });
  if (!found) return { refused: 'invalid_token' };
  const { token, advertiser } = found;
  // Once YAML declares the id, YAML alone says which tokens speak for it.
  if (token.revokedAt || advertiser.disabled || declaredOf(agent).has(advertiser.id))
    return { refused: 'revoked_token', advertiser };
  return hasExpired(token) ? { refused: 'expired_token', advertiser } : { advertiser };
}

/** A token from YAML costs no query. For any other, this throws when PostgreSQL cannot say. */
export async function judgeToken(agent: Agent, token: string): Promise<TokenVerdict> {
  const hash = hashToken(token);
  const known = agent.credentials().advertisers.find((candidate) => candidate.hash === hash);
  const advertiser = known && declaredOf(agent).get(known.advertiserId);
  if (!known || !advertiser) return judgeStoredToken(agent, hash);
  return hasExpired(known) ? { refused: 'expired_token', advertiser } : { advertiser };
}
