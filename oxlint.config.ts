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

const SHIPPED = [SDK, METRICS, never('What ships imports no test or script.', '**/test/**', '**/scripts/**')];
const SHARED = [
  ...SHIPPED,
  never('Shared code imports none of its users.', '**/agent/**', '**/operator/**', '**/cli/**'),
];
const AGENT = [
  ...SHIPPED,
  SQL,
  never('The agent imports neither the operator nor the CLI.', '**/operator/**', '**/cli/**'),
  never('The agent knows no Kubernetes.', '@kubernetes/**'),
];
const OPERATOR = [
  ...SHIPPED,
  // The index.ts at the root exports the agent's code.
  never(
    'The operator imports neither the agent nor the CLI.',
    '**/agent/**',
    '**/cli/**',
    '../index.ts',
    '../../index.ts',
  ),
];

const except = (lifted: Boundary, boundaries: Boundary[]): Boundary[] =>
  boundaries.filter((one) => one !== lifted);

/** The last entry that matches a file is the only one that counts. */
const BOUNDARIES: Record<string, Boundary[]> = {
  'cli/**': SHIPPED,
  '{crds,migrations,telemetry}/**': SHARED,
  'telemetry/metrics.ts': except(METRICS, SHARED),

  'agent/**': AGENT,
  'agent/store/**': except(SQL, AGENT),
  'agent/protocol/auth/signing-library.ts': except(SDK, AGENT),
  'agent/sales/**': [
    ...AGENT,
    never(
      'Sales rules know no HTTP and no tool.',
      ...NETWORK,
      '**/protocol/**',
      '**/tools/**',
      '**/admin/**',
    ),
  ],
  'agent/adapters/**': [...AGENT, never('Adapters have no database.', '**/store/**', '**/agent.ts')],
  'agent/admin/console/**': [
    ...AGENT,
    onlyTypes(
      'The console runs in a browser.',
      'node:*',
      '**/store/**',
      '**/api/**',
      '**/auth/**',
      '**/http/**',
    ),
  ],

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
