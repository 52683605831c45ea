import { launch } from '../../support/cli.ts';
import type { Replica } from '../../support/replica.ts';
import { ADMIN_TOKEN, tokenOf } from '../../support/tokens.ts';
import type { Build } from '../support/build.ts';

export interface Route {
  port: 'url' | 'internalUrl';
  method: string;
  mount: string;
  path: string;
}

export const nameOf = ({ port, method, mount, path }: Route) =>
  `${method} ${mount}${path}${port === 'url' ? '' : ' (internal)'}`;

/** Express logs each route and each mount point as it gets them, though not which lies under which. */
export async function candidateRoutes({ program }: Build, environment: Record<string, string>) {
  const command = [process.execPath, program, 'agent', '--host=127.0.0.1', '--port=0', '--internal-port=0'];
  await using agent = launch(command, {
    env: { ...environment, DEBUG: 'router,router:route', DEBUG_COLORS: '0' },
  });
  // The console's routes are loaded on first use.
  await fetch(`${JSON.parse(await agent.line(/internalUrl/)).url}/admin/`);
  const { stderr } = await agent.stop();
  const mounts = new Set(stderr.match(/(?<=router use ')[^']+/g)!.map((mount) => mount.replace(/\/$/, '')));
  const routes = new Set(
    [...stderr.matchAll(/router:route (get|post|put|patch|delete) (\[[^]*?\]|.*)/g)].flatMap(
      ([, method, paths]) =>
        (paths!.startsWith('[') ? paths!.match(/\/[^']*/g)! : [paths!]).map((path) => `${method} ${path}`),
    ),
  );
  return [...routes].flatMap((route): Route[] => {
    const [method, path] = [route.split(' ')[0]!.toUpperCase(), route.split(' ')[1]!];
    return [
      { port: 'internalUrl', method, mount: '', path },
      ...[...mounts].map((mount) => ({ port: 'url' as const, method, mount, path })),
    ];
  });
}

/** A path that a route matches. A regular expression has fixed parts and runs such as `([\w-]{32})`. */
const sampleOf = (path: string) =>
  path.startsWith('/^')
    ? path
        .slice(2, -2)
        .replaceAll('\\/', '/')
        .replace(/\(.*?\{(\d+)\}\)/g, (_, length) => 'x'.repeat(Number(length)))
    : path.replace(/:\w+|\{\*\w+\}/g, 'x');

async function ask(agent: Replica, { port, method, mount, path }: Route) {
  const token = mount.startsWith('/admin') ? ADMIN_TOKEN : tokenOf('acme');
  const response = await fetch(agent[port] + mount + sampleOf(path), {
    method,
    redirect: 'manual',
    headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
    body: method === 'GET' ? undefined : '{}',
  });
  return `${response.status} ${await response.text()}`;
}

/** Those to which an agent says something other than what it says to a path that nothing has. */
export async function servedBy(agent: Replica, routes: Route[]) {
  const served: Route[] = [];
  const unknown = new Map<string, string>();
  for (const route of routes) {
    const nowhere = { ...route, path: '/no/such/route' };
    if (!unknown.has(nameOf(nowhere))) unknown.set(nameOf(nowhere), await ask(agent, nowhere));
    const answer = await ask(agent, route);
    const takesAll = route.path.includes('*');
    if (takesAll ? answer.startsWith('200') : answer !== unknown.get(nameOf(nowhere))) served.push(route);
  }
  return served;
}
