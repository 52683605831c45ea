import { z } from 'zod';
import { productSpec } from '../../../crds/tenant/product.ts';
import type { Agent } from '../../agent.ts';
import { listAdvertisers } from '../../sales/advertisers.ts';

/** The part of JSON Schema that the console makes forms from. */
export interface FormSchema {
  type?: string;
  description?: string;
  default?: unknown;
  enum?: string[];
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
  const { formats, pricing, visibleTo, inventoryProfile, ...others } = schema.properties ?? {};
  const offer = (field: FormSchema | undefined, choices: string[]): void => {
    if (field && choices.length > 0 && choices.length <= MOST_CHOICES) field.enum = choices;
  };
  offer(formats?.items?.properties?.kind, adapter.capabilities.formatKinds);
  offer(pricing?.items?.properties?.model, adapter.capabilities.pricingModels);
  offer(
    visibleTo?.items,
    (await listAdvertisers(agent)).map(({ id }) => id),
  );
  offer(
    inventoryProfile,
    config.inventoryProfiles.map(({ id }) => id),
  );
  const adServer = { ...describedOrAny(adapter.productSchema), description: others.adServer?.description };
  return { ...schema, properties: { ...schema.properties, adServer } };
}
