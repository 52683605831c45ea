import { useState } from 'react';
import type { ReactNode } from 'react';
import type { FormSchema } from '../../../agent/admin/types.ts';
import { api } from '../../api.ts';
import { Form } from '../../forms/form.tsx';
import { SchemaFields } from '../../forms/schema-fields.tsx';
import type { Values } from '../../forms/schema-fields.tsx';
import { navigate } from '../../navigation.tsx';
import { Card } from '../../parts/page.tsx';
import { Loaded } from '../../parts/states.tsx';
import { toast } from '../../parts/toasts.tsx';
import { useQuery } from '../../use-query.ts';

const SECTIONS = {
  'What buyers see': ['name', 'id', 'deliveryType', 'description'],
  'Formats and prices': ['formats', 'pricing'],
  'Where it runs': ['inventoryProfile', 'adServer', 'channels', 'countries'],
  'Who may buy it': ['visibleTo'],
};

interface ProductFormProps {
  initial: Values;
  /** Of the product being edited. Left out for a new one. */
  revision?: number;
}

export function ProductForm({ initial, revision }: ProductFormProps): ReactNode {
  const [spec, setSpec] = useState(initial);
  const isNew = revision === undefined;

  async function save(): Promise<void> {
    await (isNew
      ? api('POST /products', { spec })
      : api('PUT /products/:id', { id: initial.id as string, spec, revision }));
    toast('Saved.');
    navigate('/products');
  }

  function fields(schema: FormSchema): ReactNode {
    const placed = Object.values(SECTIONS).flat();
    const others = Object.keys(schema.properties ?? {}).filter((field) => !placed.includes(field));
    const offered = (field: string): boolean => {
      if (field === 'inventoryProfile') return Boolean(schema.properties?.[field]?.enum ?? initial[field]);
      return isNew || field !== 'id';
    };
    const draw = (only: string[]): ReactNode => (
      <SchemaFields schema={schema} only={only.filter(offered)} value={spec} onChange={setSpec} />
    );
    return (
      <Form submit="Save product" onSubmit={save} onCancel={() => navigate('/products')}>
        {Object.entries(SECTIONS).map(([title, only]) => (
          <Card key={title} title={title}>
            <div className="padded">{draw(only)}</div>
          </Card>
        ))}
        <Card>
          <div className="padded">
            <details>
              <summary>Further terms</summary>
              {draw(others)}
            </details>
          </div>
        </Card>
      </Form>
    );
  }

  return <Loaded query={useQuery('GET /product-schema')}>{fields}</Loaded>;
}
