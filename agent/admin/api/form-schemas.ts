import { z } from 'zod';
import { productSpec } from '../../../crds/tenant/product.ts';
import type { Agent } from '../../agent.ts';
import { listAdvertisers } from '../advertisers.ts';

/** The part of JSON Schema that the console makes forms from. */
export interface FormSchema {
  type?: string;
  description?: string;
  default?: unknown;
  enum?: string[];
  /** Ours: what to call choices that are ids. */
  titles?: Record<string, string>;
  maxLength?: number;
  properties?: Record<string, FormSchema>;
  required?: string[];
  items?: FormSchema;
}

const MOST_CHOICES = 40;

export function formSchemaOf(schema: z.ZodType): FormSchema {
  return z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }) as FormSchema;
}

/** A custom adapter's schema may be of a kind that cannot be described. It is then edited as JSON. */
function describedOrAny(schema: z.ZodType): FormSchema {
  try {
    return formSchemaOf(schema);
  } catch {
    return {};
  }
}

/** The product's schema, narrowed to what this tenant and its adapter can sell. */
export async function productFormSchema(agent: Agent): Promise<FormSchema> {
  const { adapter, config } = agent;
  const schema = formSchemaOf(productSpec);
  const { formats, pricing, visibleTo, inventoryProfile, capacity, adServer } = schema.properties ?? {};
  const offer = (field: FormSchema | undefined, choices: string[], titles?: string[]): void => {
    if (!field || choices.length === 0 || choices.length > MOST_CHOICES) return;
    field.enum = choices;
    field.titles =
      titles && Object.fromEntries(choices.map((choice, index) => [choice, titles[index] ?? choice]));
  };
  const advertisers = await listAdvertisers(agent, { limit: MOST_CHOICES + 1 });
  const profiles = config.inventoryProfiles.map(({ id }) => id);
  offer(formats?.items?.properties?.kind, adapter.capabilities.formatKinds);
  offer(pricing?.items?.properties?.model, adapter.capabilities.pricingModels);
  offer(
    visibleTo?.items,
    advertisers.map(({ id }) => id),
    advertisers.map(({ name }) => name),
  );
  offer(inventoryProfile, profiles, profiles);
  const pools = (config.capacityPools ?? []).map(({ id }) => id);
  offer(capacity?.properties?.pool, pools, pools);
  const settings = { ...describedOrAny(adapter.productSchema), description: adServer?.description };
  return {
    ...schema,
    properties: { ...schema.properties, adServer: settings },
    // Then its fields are on show from the start. With profiles it stays optional, since one may say it all.
    required: [
      ...(schema.required ?? []),
      ...(profiles.length === 0 && settings.properties ? ['adServer'] : []),
    ],
  };
}
