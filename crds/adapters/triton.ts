import { z } from 'zod';

export const tritonConnection = z.strictObject({});

export const tritonProduct = z.strictObject({});
