import type { ReactNode } from 'react';
import type { CreativeView } from '../../agent/admin/types.ts';
import { queryString } from '../api.ts';

const UNSIZED_HEIGHT = 280;

/** Never `allow-same-origin`: without it, a buyer's script can reach neither the console nor its cookie. */
export function CreativePreview({ creative }: { creative: CreativeView }): ReactNode {
  const { id, advertiserId, sandbox, name, width, height } = creative;
  return (
    <div className="preview">
      <iframe
        title={`Preview of ${name}`}
        sandbox="allow-scripts allow-popups"
        src={`/admin/api/creatives/preview${queryString({ id, advertiserId, sandbox })}`}
        width={width ?? '100%'}
        height={height ?? UNSIZED_HEIGHT}
      />
    </div>
  );
}
