import { z } from 'zod';
import { objectName } from './fields.ts';

export const metadata = z.looseObject({
  name: objectName,
  namespace: objectName.optional(),
});
