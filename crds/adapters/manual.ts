import { z } from 'zod';

export const manualConnection = z.strictObject({});

export const manualProduct = z.strictObject({});
