import type { z } from 'zod';
import { adapterConfig } from '../../crds/adapter-config.ts';
import { tenant } from '../../crds/tenant.ts';

export interface Kind {
  kind: string;
  plural: string;
  shortNames: string[];
  description: string;
  schema: z.ZodType;
  page: string;
  columns: { name: string; type: string; jsonPath: string; priority?: number }[];
}

const ready = (field: string): string => `.status.conditions[?(@.type=="Ready")].${field}`;
const READY = { name: 'Ready', type: 'string', jsonPath: ready('status') };
const STATUS = { name: 'Status', type: 'string', jsonPath: ready('message') };
const AGE = { name: 'Age', type: 'date', jsonPath: '.metadata.creationTimestamp' };

export const KINDS: Kind[] = [
  {
    kind: 'Tenant',
    plural: 'tenants',
    shortNames: ['tn', 'avt'],
    description: "One publisher's sales agent: what it sells, to whom, under which rules, and how it is run.",
    schema: tenant,
    page: 'tenant.md',
    columns: [
      READY,
      { name: 'URL', type: 'string', jsonPath: '.status.url' },
      { name: 'Adapter', type: 'string', jsonPath: '.spec.adapterRef.name' },
      { name: 'Schema', type: 'string', jsonPath: '.status.schemaVersion', priority: 1 },
      { name: 'Image', type: 'string', jsonPath: '.status.image', priority: 1 },
      AGE,
      STATUS,
    ],
  },
  {
    kind: 'AdapterConfig',
    plural: 'adapterconfigs',
    shortNames: ['adc'],
    description: 'One ad server and how to reach it. Tenants in the same namespace name it in adapterRef.',
    schema: adapterConfig,
    page: 'adapter-config.md',
    columns: [READY, { name: 'Dry run', type: 'boolean', jsonPath: '.spec.dryRun' }, AGE, STATUS],
  },
];
