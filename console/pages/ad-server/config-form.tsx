import { useState } from 'react';
import type { ReactNode } from 'react';
import { api } from '../../api.ts';
import { inWords } from '../../format.ts';
import { Field, TextField } from '../../forms/field.tsx';
import { Form } from '../../forms/form.tsx';
import { FoldedFields } from '../../forms/schema-fields.tsx';
import type { Values } from '../../forms/schema-fields.tsx';
import { CopyButton } from '../../parts/buttons.tsx';
import { Dialog } from '../../parts/dialog.tsx';
import { Card } from '../../parts/page.tsx';
import { Loaded } from '../../parts/states.tsx';
import { useQuery } from '../../use-query.ts';

export function ConfigForm({ current }: { current: string }): ReactNode {
  const [{ kind, settings }, setChoice] = useState({
    kind: current === 'mock' ? 'googleAdManager' : current,
    settings: {} as Values,
  });
  const [yaml, setYaml] = useState<string>();
  const check = ({ name, dryRun }: Partial<Record<string, string>>): Promise<void> =>
    api('POST /ad-server/config', { name, spec: { [kind]: settings, dryRun: dryRun !== undefined } }).then(
      (made) => setYaml(made.yaml),
    );

  return (
    <Card title="Write an AdapterConfig">
      <Loaded query={useQuery('GET /ad-server/schemas')}>
        {({ items }) => (
          <div className="padded">
            <p className="muted">
              This checks the settings and writes the YAML for your platform team to apply. Nothing changes
              until they do. Secrets are named here, never typed in.
            </p>
            <Form submit="Check and show YAML" onSubmit={check}>
              <div className="fields">
                <Field label="Ad server" name="kind">
                  {(control) => (
                    <select
                      {...control}
                      value={kind}
                      onChange={({ target }) => setChoice({ kind: target.value, settings: {} })}
                    >
                      {items.map((item) => (
                        <option key={item.kind} value={item.kind}>
                          {inWords(item.kind)}
                        </option>
                      ))}
                    </select>
                  )}
                </Field>
                <TextField
                  label="Resource name"
                  name="name"
                  required
                  defaultValue="ad-server"
                  hint="What the Tenant's adapterRef names."
                />
              </div>
              <FoldedFields
                key={kind}
                schema={items.find((item) => item.kind === kind)?.schema ?? {}}
                name={`spec.${kind}`}
                value={settings}
                onChange={(next) => setChoice({ kind, settings: next })}
              />
              <label className="check">
                <input type="checkbox" name="dryRun" />
                Dry run: log the writes, and make none
              </label>
            </Form>
          </div>
        )}
      </Loaded>
      {yaml && (
        <Dialog title="The settings are valid" onClose={() => setYaml(undefined)}>
          <pre>{yaml}</pre>
          <div className="row end">
            <CopyButton text={yaml} />
          </div>
        </Dialog>
      )}
    </Card>
  );
}
