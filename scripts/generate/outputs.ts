import { API_GROUP } from '../../crds/fields.ts';
import { renderCrd } from './crd.ts';
import { KINDS } from './kinds.ts';
import { renderReference } from './reference.ts';

/** The text of every generated file, by its path in the repository. */
export function generatedFiles(): [path: string, text: string][] {
  return KINDS.flatMap((kind): [string, string][] => {
    const [file, crd] = [`${kind.plural}.${API_GROUP}.yaml`, renderCrd(kind)];
    return [
      [`crds/generated/${file}`, crd],
      [`charts/avails/files/crds/${file}`, crd],
      [`docs/resources/${kind.page}`, renderReference(kind)],
    ];
  });
}
