// Clients that record which operations have succeeded.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import createClient from "openapi-fetch";
import type { paths } from "./schema.js";

const succeeded = new Set<string>();

export function setting(name: string): string {
  return process.env[name] ?? assert.fail(`${name} is not set`);
}

export function client(headers: Record<string, string> = {}) {
  const made = createClient<paths>({ baseUrl: setting("API_URL"), headers });
  made.use({
    onResponse({ request, response, schemaPath }) {
      if (response.ok) succeeded.add(`${request.method.toLowerCase()} ${schemaPath}`);
    },
  });
  return made;
}

type Call<Data, Error> = Promise<{ data?: Data; error?: Error; response: Response }>;

/** The body of a call that must succeed with this status. */
export async function ok<Data>(status: number, call: Call<Data, unknown>) {
  const { data, error, response } = await call;
  assert.equal(response.status, status, `${response.url}: ${JSON.stringify(error)}`);
  return data!;
}

/** The body of a call that must be refused with this status. */
export async function refused<Error>(status: number, call: Call<unknown, Error>) {
  const { error, response } = await call;
  assert.equal(response.status, status, `${response.url}: ${JSON.stringify(error)}`);
  return error!;
}

export function assertEveryOperationSucceeded() {
  const document: { paths: Record<string, object> } = JSON.parse(readFileSync("openapi.json", "utf8"));
  const all = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method} ${path}`),
  );
  assert.deepEqual([...succeeded].sort(), all.sort());
}
