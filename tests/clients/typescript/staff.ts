// Calls every operation of staff.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { assertEveryOperationSucceeded, client, ok, refused, setting } from "./support.js";

const guest = client();
const credentials = { username: "admin", password: setting("PASSWORD") };
const { token } = await ok(200, guest.POST("/api/login", { body: credentials }));
const admin = client({ Authorization: `Bearer ${token}` });
const partner = client({ "X-API-Key": setting("API_KEY") });

assert.equal((await refused(401, guest.GET("/api/me"))).status, 401);
assert.equal((await ok(200, admin.GET("/api/me"))).username, "admin");
assert.equal((await ok(200, guest.GET("/api/greeting"))).greeting, "Hello, guest");

const input = { name: "Elm Test", email: "elm@example.com", department: "Legal", hired_on: "2025-02-03" };
const invalid = await refused(400, admin.POST("/api/employees", { body: { ...input, email: "none" } }));
assert.equal(invalid.errors?.[0].name, "email");
const { id } = await ok(201, admin.POST("/api/employees", { body: input }));
const elm = { params: { path: { id } } };
await ok(200, admin.PUT("/api/employees/{id}", { ...elm, body: { ...input, name: "Elm Trial" } }));
assert.equal((await ok(200, admin.GET("/api/employees/{id}", elm))).name, "Elm Trial");
const query = { q: "elm", from: "2025-01-01", to: "2025-12-31", size: 5 };
assert.equal((await ok(200, admin.GET("/api/employees", { params: { query } }))).items[0].id, id);
await ok(200, admin.PUT("/api/employees/{id}/phone", { ...elm, body: { phone: "555 0100" } }));
assert.equal((await ok(200, admin.GET("/api/employees/{id}/phone", elm))).phone, "555 0100");

const photo = new Uint8Array(readFileSync(setting("PHOTO")));
const upload = {
  ...elm,
  // openapi-typescript types a file as a string, and leaves it to the caller to make the form.
  body: { photo: "photo.png" },
  bodySerializer(body: { photo: string }) {
    const form = new FormData();
    form.set("photo", new Blob([photo]), body.photo);
    return form;
  },
};
assert.equal((await refused(404, admin.GET("/api/employees/{id}/photo", elm))).status, 404);
await ok(204, admin.POST("/api/employees/{id}/photo", upload));
await ok(204, admin.PUT("/api/employees/{id}/photo", upload));
const shown = await ok(200, admin.GET("/api/employees/{id}/photo", { ...elm, parseAs: "arrayBuffer" }));
assert.deepEqual(new Uint8Array(shown), photo);

const everyone = await ok(200, admin.GET("/api/export"));
assert.equal((await ok(200, partner.GET("/api/partner/headcount"))).headcount, everyone.length);
assert.ok((await ok(200, admin.GET("/api/departments"))).some(({ name }) => name === "Legal"));
assert.equal((await ok(200, admin.GET("/api/audit", { params: { query: { size: 1 } } }))).size, 1);

const rule = { pattern: "/api/export", permission: "read_audit" };
const added = await ok(201, admin.POST("/api/url-rules", { body: rule }));
assert.ok((await ok(200, admin.GET("/api/url-rules"))).some((own) => own.id === added.id));
await ok(204, admin.DELETE("/api/url-rules/{id}", { params: { path: { id: added.id } } }));

await ok(204, admin.DELETE("/api/employees/{id}", elm));
await ok(204, admin.POST("/api/logout"));
assert.equal((await refused(401, admin.GET("/api/me"))).title, "Unauthorized");
assertEveryOperationSucceeded();
