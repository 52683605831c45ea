import { z } from 'zod';

export const mockConnection = z.strictObject({});

export const mockProduct = z.strictObject({});
