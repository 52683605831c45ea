import { portfolioOf } from './capabilities.ts';
import type { Tool } from '../tool.ts';

/** AdCP 2's name for what is now the portfolio in get_adcp_capabilities. */
export const listAuthorizedProperties: Tool<{ publisher_domains?: string[] }> = {
  name: 'list_authorized_properties',
  description:
    'Lists the publisher domains that this agent sells. For older clients: prefer get_adcp_capabilities.',
  writes: false,
  ignoresAccount: true,
  requestSchema: {
    type: 'object',
    properties: {
      publisher_domains: { type: 'array', items: { type: 'string' }, description: 'Only these domains.' },
    },
  },
  async run({ agent, buyer }, { publisher_domains: wanted }) {
    const { description, publisher_domains: domains, ...portfolio } = await portfolioOf(agent, buyer);
    return {
      ...portfolio,
      publisher_domains: domains.filter((domain) => wanted?.includes(domain) ?? true),
      portfolio_description: description,
    };
  },
};
