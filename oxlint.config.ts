import { posix } from 'node:path';
import type { OxlintConfig } from 'oxlint';

interface Boundary {
  group: string[];
  message: string;
  allowTypeImports?: boolean;
}

const never = (message: string, ...group: string[]): Boundary => ({ group, message });
const onlyTypes = (message: string, ...group: string[]): Boundary => ({
  group,
  message,
  allowTypeImports: true,
});

const SQL = never('SQL lives in agent/store.', 'pg', 'pg/**', 'kysely', 'kysely/**');
const SDK = onlyTypes('Of @adcp/sdk, only signing-library.ts ships.', '@adcp/sdk', '@adcp/sdk/**');
const METRICS = never('Take metrics from telemetry/metrics.ts.', 'prom-client');
const NETWORK = ['express', 'undici', 'node:http', 'node:https'];

const ABOVE_THE_AGENT = ['**/cli/**', '**/importers/**', '**/console/**'];

const SHIPPED = [SDK, METRICS, never('What ships imports no test or script.', '**/test/**', '**/scripts/**')];
const SHARED = [
  ...SHIPPED,
  never('Shared code imports none of its users.', '**/agent/**', '**/operator/**', ...ABOVE_THE_AGENT),
];
const AGENT = [
  ...SHIPPED,
  SQL,
  never('The agent imports none of its users.', '**/operator/**', ...ABOVE_THE_AGENT),
  never('The agent knows no Kubernetes.', '@kubernetes/**'),
];
const OPERATOR = [
  ...SHIPPED,
  // The index.ts at the root exports the agent's code.
  never(
    'The operator imports neither the agent nor the CLI.',
    '**/agent/**',
    ...ABOVE_THE_AGENT,
    '../index.ts',
    '../../index.ts',
  ),
];

const except = (lifted: Boundary, boundaries: Boundary[]): Boundary[] =>
  boundaries.filter((one) => one !== lifted);

/** The agent's rooms from the ground up. Each imports only from floors below its own, types included. */
const FLOORS = [
  ['model'],
  ['adapters', 'store', 'outbound', 'metrics.ts'],
  ['agent.ts'],
  ['ad-server.ts', 'jobs'],
  ['outbox'],
  ['sales/accounts'],
  ['sales/formats'],
  ['sales/catalogue'],
  ['sales/tasks'],
  ['sales/creatives'],
  ['sales/buys'],
  ['sales/books'],
  ['sales/avails'],
  ['sales/delivery'],
  ['sales/rules'],
  ['sales/trafficking'],
  ['sales/booking'],
  ['sales/reconcile'],
  ['audit'],
  ['tools'],
  ['protocol'],
  ['admin', 'health', 'sandbox'],
  ['start.ts', 'import.ts'],
];

const filesOf = (room: string): string => (room.endsWith('.ts') ? room : `${room}/**`);

/** Imports are relative, so a room is known by the steps that lead up to it, and these depend on the file's depth. */
function floorRules(room: string, barred: string[]): [files: string, rule: Boundary][] {
  const folder = room.endsWith('.ts') ? 'agent' : `agent/${room}`;
  return (room.endsWith('.ts') ? [0] : [0, 1, 2, 3]).map((depth) => {
    const from = folder + '/*'.repeat(depth);
    const paths = barred.flatMap((other) => {
      const direct = posix.relative(from, `agent/${filesOf(other)}`);
      return [
        direct.startsWith('.') ? direct : `./${direct}`,
        `**/agent/${filesOf(other)}`,
        ...(other.includes('/') ? [`**/${filesOf(other)}`] : []),
      ];
    });
    const message = `${room} imports only from the floors below it. See FLOORS in oxlint.config.ts.`;
    return [room.endsWith('.ts') ? `agent/${room}` : `${from}/*`, never(message, ...paths)];
  });
}

function rulesOfRoom(room: string): Boundary[] {
  if (room === 'store') return except(SQL, AGENT);
  if (room === 'model')
    return [...AGENT, never('The model is pure.', ...NETWORK, 'node:fs', 'node:fs/promises')];
  if (room.startsWith('sales/')) return [...AGENT, never('Sales rules know no HTTP.', ...NETWORK)];
  return AGENT;
}

const ROOMS = Object.fromEntries(
  FLOORS.flatMap((rooms, floor) =>
    rooms.flatMap((room) => {
      const barred = FLOORS.slice(floor)
        .flat()
        .filter((other) => other !== room);
      return floorRules(room, barred).map(([files, rule]) => [files, [...rulesOfRoom(room), rule]]);
    }),
  ),
) as Record<string, Boundary[]>;

/** The last entry that matches a file is the only one that counts. */
const BOUNDARIES: Record<string, Boundary[]> = {
  'cli/**': SHIPPED,
  '{crds,migrations,telemetry}/**': SHARED,
  'telemetry/metrics.ts': except(METRICS, SHARED),

  'importers/**': [
    ...SHIPPED,
    never('An importer enters the agent by agent/import.ts.', '**/agent/**', '!**/agent/import.ts'),
    never('An importer imports no room above it.', '**/cli/**'),
  ],
  'console/**': [
    ...SHIPPED,
    SQL,
    never('The console runs in a browser.', 'node:*'),
    never(
      "The console knows the admin API's types, the calendar and the audit trail's wording.",
      '**/{agent,cli,crds,importers,migrations,operator,telemetry}/**',
      '!**/agent/admin/types.ts',
      '!**/agent/model/{calendar,audit-wording}.ts',
    ),
  ],

  'agent/**': [...AGENT, never('Give this folder a floor in FLOORS, in oxlint.config.ts.', '../**')],
  ...ROOMS,
  'agent/outbound/signing-library.ts': except(SDK, ROOMS['agent/outbound/*']!),
  'agent/sandbox/store/*': except(SQL, ROOMS['agent/sandbox/*/*']!),

  'test/lives/oracle/**': [never('The oracle shares no code with what it judges.', '**/agent/**')],

  'operator/**': OPERATOR,
  'operator/kube/**': [...OPERATOR, never('operator/kube knows no Tenant.', '../**', '!../../telemetry/**')],
  'operator/render/**': [
    ...OPERATOR,
    onlyTypes(
      'operator/render is pure: resources in, objects out.',
      ...NETWORK,
      'node:fs',
      'node:fs/promises',
      'pg',
      '../{kube,watch,reconcile,rollout,database}/**',
      '!../database/identity.ts',
    ),
  ],
};

export default {
  plugins: ['typescript', 'import', 'unicorn', 'oxc', 'promise'],
  categories: { correctness: 'error' },
  rules: {
    'typescript/no-explicit-any': 'error',
    'typescript/no-floating-promises': 'error',
    'typescript/no-misused-promises': ['error', { checksVoidReturn: { attributes: false } }],
    'typescript/explicit-module-boundary-types': 'error',
    eqeqeq: ['error', 'smart'],
    'max-lines': ['error', { max: 400 }],
    'no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
  },
  overrides: [
    ...Object.entries(BOUNDARIES).map(([files, patterns]) => ({
      files: [files],
      excludeFiles: ['**/*.test.ts'],
      rules: { 'no-restricted-imports': ['error', { patterns }] } satisfies OxlintConfig['rules'],
    })),
    {
      files: ['test/**', '**/*.test.ts', '**/*.js'],
      rules: {
        'typescript/no-explicit-any': 'off',
        'typescript/explicit-module-boundary-types': 'off',
        'max-lines': ['error', { max: 600 }],
      },
    },
  ],
} satisfies OxlintConfig;
