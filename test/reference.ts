import { join } from 'node:path';

const root = process.env.REFERENCE_DATA;

/** For `describe.skipIf(!hasReference)`. */
export const hasReference = Boolean(root);

/** Marks a suite's title, so that a skipped one says why. */
export const needsReference = (title) => (root ? title : `${title} (skipped: REFERENCE_DATA is not set)`);

export const referencePath = (...parts) => join(root ?? '', ...parts);
