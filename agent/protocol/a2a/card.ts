import type { Request } from 'express';
import type { Agent } from '../../agent.ts';
import { PROFILE } from '../../model/wire/a2a.ts';
import { optionalTokenOwner } from '../auth/admit.ts';
import { PRODUCT, toolsOfferedTo } from '../tool-list.ts';

/** One card with the fields of both versions. Each client reads its own and ignores the others. */
export async function agentCard(agent: Agent, origin: string, request: Request): Promise<object> {
  // No token is needed. With one, the skills are that buyer's.
  const advertiser = await optionalTokenOwner(agent, request);
  const { displayName, publisherDomain } = agent.config;
  const url = `${origin}/a2a`;
  return {
    name: displayName,
    description: `The AdCP sales agent of ${displayName}. Send one data part: {"skill": ID, "input": REQUEST}.`,
    version: PRODUCT.version,
    provider: { organization: displayName, url: `https://${publisherDomain}` },
    capabilities: {
      streaming: false,
      pushNotifications: true,
      extensions: [{ uri: PROFILE, description: 'Typed AdCP tasks', required: false }],
    },
    defaultInputModes: ['application/json'],
    defaultOutputModes: ['application/json'],
    skills: toolsOfferedTo(agent, advertiser).map(({ name, description }) => ({
      id: name,
      name,
      description,
      tags: ['adcp'],
    })),
    securitySchemes: {
      bearer: { type: 'http', scheme: 'bearer', httpAuthSecurityScheme: { scheme: 'Bearer' } },
    },
    // 1.0
    supportedInterfaces: ['1.0', '0.3'].map((protocolVersion) => ({
      url,
      protocolBinding: 'JSONRPC',
      protocolVersion,
    })),
    securityRequirements: [{ schemes: { bearer: { list: [] } } }],
    // 0.3
    url,
    protocolVersion: '0.3.0',
    preferredTransport: 'JSONRPC',
    security: [{ bearer: [] }],
  };
}
