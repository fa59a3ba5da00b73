import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { Routes } from './common';

const FILES = {
  '/': ['index.html', 'text/html'],
  '/assets/page.js': ['page.js', 'text/javascript'],
  '/assets/page.css': ['page.css', 'text/css'],
};

/** The page loads nothing from elsewhere, and no other site may frame it. Charts carry their own styles. */
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'";

export const readWebFile = (name: string): Promise<string> =>
  readFile(createRequire(import.meta.url).resolve(`#dist/web/${name}`), 'utf8');

export function pageRoutes(app: Routes): void {
  for (const [route, [file, type]] of Object.entries(FILES)) {
    app.get(route, { schema: { hide: true } }, async (_request, reply) => {
      const content = await readWebFile(file);
      return reply.type(`${type}; charset=utf-8`).header('content-security-policy', POLICY).send(content);
    });
  }
}
