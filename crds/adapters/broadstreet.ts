import { z } from 'zod';

export const broadstreetConnection = z.strictObject({});

export const broadstreetProduct = z.strictObject({});
