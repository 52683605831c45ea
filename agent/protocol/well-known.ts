import { Router } from 'express';
import type { Request, RequestHandler } from 'express';
import type { Agent } from '../agent.ts';
import { propertiesOf } from '../sales/catalogue/properties.ts';
import { agentCard } from './a2a/card.ts';
import { originOf } from './http/origin.ts';
import { sendJson } from './http/refusal.ts';
import { openApiDocument } from './rest/openapi.ts';

const JWKS_PATH = '/.well-known/jwks.json';
/** Clients look for the card at the origin or below the endpoint, by its present name or its older one. */
const CARD_PATHS = ['', '/a2a'].flatMap((base) => [
  `${base}/.well-known/agent-card.json`,
  `${base}/.well-known/agent.json`,
]);

/** A buyer looks for the URL that it calls, byte for byte, so each door is an entry of its own. */
const doorsAt = (origin: string): [id: string, url: string][] => [
  ['mcp', `${origin}/mcp`],
  ['mcp_slash', `${origin}/mcp/`],
  ['a2a', `${origin}/a2a`],
  ['origin', origin],
];

const brand = ({ config }: Agent, origin: string): object => ({
  agents: doorsAt(origin).map(([id, url]) => ({
    type: 'sales',
    id: `sales_${id}`,
    url,
    description: `The sales agent of ${config.displayName}`,
    jwks_uri: origin + JWKS_PATH,
  })),
});

const jwks = ({ credentials }: Agent): object => ({
  keys: credentials().signingKeys.map(({ kid, kty, crv, x }) => ({
    kid,
    kty,
    crv,
    x,
    alg: 'EdDSA',
    use: 'sig',
    key_ops: ['verify'],
    adcp_use: 'request-signing',
  })),
});

function adagents({ config }: Agent, origin: string): object {
  const properties = propertiesOf(config);
  return {
    contact: { name: config.displayName, domain: config.publisherDomain },
    properties,
    authorized_agents: doorsAt(origin).map(([, url]) => ({
      url,
      authorized_for: `The inventory of ${config.displayName}`,
      authorization_type: 'property_ids',
      property_ids: properties.map(({ property_id: id }) => id),
    })),
  };
}

/** The documents that need no token. */
export function wellKnownRouter(agent: Agent): Router {
  const serve =
    (
      document: (agent: Agent, origin: string, request: Request) => object | Promise<object>,
    ): RequestHandler =>
    async (request, response) =>
      sendJson(response, 200, await document(agent, originOf(agent, request), request), {
        'cache-control': 'private, max-age=60',
        'access-control-allow-origin': '*',
      });
  return Router()
    .get(CARD_PATHS, serve(agentCard))
    .get('/.well-known/brand.json', serve(brand))
    .get(JWKS_PATH, serve(jwks))
    .get('/.well-known/adagents.json', serve(adagents))
    .get('/api/v1/openapi.json', serve(openApiDocument));
}
