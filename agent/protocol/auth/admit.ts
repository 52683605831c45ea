import type { Request } from 'express';
import type { Agent } from '../../agent.ts';
import type { Advertiser } from '../../sales/advertisers.ts';
import { parseJson, readText } from '../http/body.ts';
import { sourceAddress } from '../http/source-address.ts';
import { missingToken, ownerOfToken, presentedTokens } from './token.ts';

export interface Caller {
  advertiser: Advertiser;
  source: string;
}

/** Authenticates a request and reads its JSON, or throws a `Refusal`. */
export async function admit(agent: Agent, request: Request): Promise<{ caller: Caller; body: unknown }> {
  const { headers } = request;
  const source = sourceAddress(agent, request);
  const [first, ...others] = presentedTokens(agent, headers);
  if (!first) throw missingToken(agent, headers);
  const advertiser = await ownerOfToken(agent, first, others, source);
  const body = parseJson(request, await readText(request));
  return { caller: { advertiser, source }, body };
}
