import express, { Router } from 'express';
import type { Agent } from '../agent.ts';
import { judgeToken } from '../sales/advertisers.ts';
import { TOOLS } from '../tools/index.ts';
import type { Body } from '../tools/tool.ts';
import { dispatch } from './dispatch.ts';

/** The buyers' doors and the well-known documents. */
export function protocolRouter(agent: Agent): Router {
  return Router().post('/mcp', express.json(), async (request, response) => {
    const { id, params } = request.body as { id: unknown; params: { name: string; arguments: Body } };
    const verdict = await judgeToken(agent, request.headers.authorization?.replace(/^Bearer /, '') ?? '');
    const tool = TOOLS.get(params.name);
    if (verdict.refused || !tool) return void response.sendStatus(tool ? 401 : 404);
    const { body, error } = await dispatch(agent, {
      door: 'mcp',
      advertiser: verdict.advertiser,
      source: request.ip ?? '',
      tool,
      request: params.arguments,
    });
    response.json({
      jsonrpc: '2.0',
      id,
      result: { content: [], structuredContent: body, isError: error && true },
    });
  });
}
