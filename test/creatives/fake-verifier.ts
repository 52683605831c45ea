import { startFakeServer } from '../ad-servers/fake-server.ts';

/** With no image to look at, it goes by the file's name. */
function detect({ creative_manifest, feature_ids }: any) {
  const value = JSON.stringify(creative_manifest.assets).includes('ai-generated-true');
  return [{ feature_id: feature_ids[0], value, confidence: 0.95, details: { customer: 'private' } }];
}

/** Stands in for a vendor's AI detector, with MCP at /mcp. */
export const startVerifier = () =>
  startFakeServer({
    errorBody: (_, message) => ({ message }),
    routes: {
      'POST /mcp': ({ body: { id, method, params } }) => {
        if (id === undefined) return { status: 202 };
        const result =
          method === 'tools/call'
            ? { content: [], structuredContent: { results: detect(params.arguments) } }
            : { protocolVersion: params.protocolVersion, capabilities: { tools: {} } };
        return { body: { jsonrpc: '2.0', id, result } };
      },
    },
  });
